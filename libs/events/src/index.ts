export { bodyObject, collectChunks, collectText, packBody, transformed, unpackBody } from './bodies.js';
export { explainBusError, isOutOfStorage, persist, STORAGE_FULL } from './bus-errors.js';
export { Bus } from './bus.js';
export { Catalog, isServing, offlineDataset, entryKey, unknownDataset } from './catalog.js';
export { logStream, writeStream, type Dataset } from './dataset.js';
export { follow, StreamGapError } from './follow.js';
export { HEARTBEAT_INTERVAL_MS, Leases } from './leases.js';
export { Message } from './message.js';
export { Bucket, checkDatasetName, Header, Subject } from './names.js';
export { ObjectBucket } from './object-bucket.js';
export { DeposedError } from './fenced-appender.js';
export { OutcomePublisher } from './outcome-publisher.js';
export { OutcomeWatcher } from './outcome-watcher.js';
export { backlogOf, findWrite, followOutcomes, Outcome } from './outcomes.js';
export {
  ask,
  FILES_ONLY,
  replyWith,
  RULE_FILES,
  type Answer,
  type Question,
  type QuestionKind,
} from './questions.js';
export { loadNewestSnapshot } from './recovery.js';
export { RegistryLog, type RegistryPosition } from './registry-log.js';
export { RecordHistory } from './record-history.js';
export { RegistryMirror, type DocumentChange, type UseChange } from './registry-mirror.js';
export { Retention } from './retention.js';
export { Snapshots } from './snapshots.js';
export * from './state/index.js';
export { streamBounds, StreamGoneError } from './streams.js';
export { JetStreamContext, JetStreamTransport, type Reply } from './transport.js';
export {
  bucketsOf,
  channelOf,
  MAX_WRITE_ID_LENGTH,
  publishWrite,
  readWriteHeaders,
  writeHeaderValues,
  type Write,
} from './writes.js';
export { failSpan, inSpan, Processing, receivedTrace, traceHeaders, tracer } from './tracing.js';
