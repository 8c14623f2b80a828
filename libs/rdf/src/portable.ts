// The part of this library that needs nothing of Node, for code that also runs in a browser.
export { CorollaryError, type FailureKind } from './errors.js';
export { isAbsoluteIri, isBlankLabel, isLanguageTag } from './formats/grammar.js';
export {
  formatOfFileName,
  formatOfMediaType,
  RDF_FORMATS,
  RDF_PATCH_MEDIA_TYPE,
} from './formats/media-types.js';
export { termText } from './rdfjs.js';
export {
  INFERRED_GRAPH_IRI,
  iriOf,
  iriTerm,
  isBlank,
  isIri,
  isLiteral,
  labelOf,
  literalOf,
  quadLine,
  RDF,
  RDFS,
  stringTerm,
  XSD,
  type TermText,
} from './terms.js';
