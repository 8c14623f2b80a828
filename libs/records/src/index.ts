// Records are JSON documents that a dataset keeps whole, each with a graph and a history. This part needs no server.
export { withDeductions } from './deductions.js';
export { checkBaseGraph, recordIdOf } from './ids.js';
export { ingestRecords } from './ingest.js';
export { mendHistory } from './mended-history.js';
export { RecordTable } from './record-table.js';
