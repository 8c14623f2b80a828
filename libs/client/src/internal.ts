// What the engine and the container share with the client, and the package does not export.
export { patchText, refuseMoreQuads } from './change.js';
export {
  checkOptions,
  checkSyntax,
  emitWarnings,
  SAFEGUARDS,
  SPARQL_SCOPE,
  warnOfOptions,
} from './option-checks.js';
export { sparqlText } from './sparql.js';
