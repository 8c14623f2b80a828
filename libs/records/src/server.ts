// The part of records that needs NATS, Postgres or HTTP. It is apart so that `corollary/engine` loads none of them.
export { Addresses, pathOf, unknownRecord } from './serving/addresses.js';
export { History, linkFormat } from './serving/history.js';
export { lookUp } from './serving/lookup.js';
export { Representations, type Found } from './serving/representations.js';
export { RecordProjection } from './storage/projection.js';
export { RecordHistory, type LoggedRecordEvent } from './storage/record-history.js';
export { checkRecordTables } from './storage/table-check.js';
export type { RecordReader } from './storage/tables.js';
