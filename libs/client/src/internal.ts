// What the engine shares with the client, and the package does not export.
export { patchText } from './change.js';
export { sparqlText } from './sparql.js';
