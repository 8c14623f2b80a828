export {
  bareLiteralType,
  isAbsoluteIri,
  isBlankLabel,
  isLanguageTag,
  isPrefixName,
  NAME_PART,
  NAME_START,
} from './grammar.js';
export { resolveContext, type ResolvedContext } from './jsonld-context.js';
export { type ReadLimits } from './limits.js';
export {
  formatOfFileName,
  formatOfMediaType,
  negotiate,
  parseMediaType,
  RDF_FORMATS,
  RDF_PATCH_MEDIA_TYPE,
  type MediaType,
  type RdfFormat,
} from './media-types.js';
export type { QuadSink, ReadOptions } from './read/options.js';
export { readPatch, type PatchSink } from './read/patch.js';
export { readRdf } from './read/read-rdf.js';
export type { ByteSource } from './text/bytes.js';
export { decodeText, type DecodeOptions } from './text/decode.js';
export { canonicalJson, isJsonObject, parseJson, type Json, type JsonObject } from './text/json.js';
export { writeRdf, type WriteOptions } from './write/write-rdf.js';
export { escapeXmlAttribute, escapeXmlText } from './xml.js';
