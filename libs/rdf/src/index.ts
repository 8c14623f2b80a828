export { inBatches } from './batches.js';
export * from './datatypes/index.js';
export { CorollaryError, type CorollaryErrorOptions, type FailureKind, type Position } from './errors.js';
export * from './formats/index.js';
export { resolveIri } from './resolve-iri.js';
export * from './store/index.js';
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
export { allowListFetcher, type Fetcher, type FetchPolicy } from './fetcher.js';
export { termText } from './rdfjs.js';
