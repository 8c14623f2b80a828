// The part of this library that needs nothing of Node, for code that also runs in a browser.
export { CorollaryError, type FailureKind, type Position } from './errors.js';
export {
  bareLiteral,
  bareLiteralType,
  isAbsoluteIri,
  isBlankLabel,
  isDatatypeIri,
  isLanguageTag,
  isPrefixName,
  NAME_PART,
  NAME_START,
} from './formats/grammar.js';
export {
  formatOfFileName,
  formatOfMediaType,
  looksLikeJsonLd,
  negotiate,
  parseMediaType,
  RDF_FORMATS,
  RDF_PATCH_MEDIA_TYPE,
  type RdfFormat,
} from './formats/media-types.js';
export { declaredPrefixes, type Prefixes } from './prefixes.js';
export { termText } from './rdfjs.js';
export { resolveIri } from './resolve-iri.js';
export { isMisspelling, nearestName } from './spelling.js';
export {
  blankTerm,
  INFERRED_GRAPH_IRI,
  iriOf,
  iriTerm,
  isBlank,
  isIri,
  isLiteral,
  labelOf,
  literalOf,
  OWL,
  quadLine,
  RDF,
  RDFS,
  stringTerm,
  taggedTerm,
  typedTerm,
  XSD,
  type Literal,
  type TermText,
  type TextQuad,
} from './terms.js';
export { intendedName, nameAdvice, unusedOptions, type OptionRules } from './unused-options.js';
export { CORE_PREFIXES, RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from './vocabulary.js';
export {
  abridgeWarnings,
  asciiJson,
  quoted,
  Warnings,
  warnWithin,
  type Warn,
  type Warning,
} from './warnings.js';
