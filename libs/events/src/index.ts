export { bodyObject, collectChunks, collectText, packBody, transformed, unpackBody } from './bodies.js';
export {
  explainBusError,
  explainRefusal,
  isBusError,
  isOutOfStorage,
  isSequenceConflict,
  isTransient,
  persist,
  refusalOf,
  STORAGE_FULL,
} from './bus-errors.js';
export { Bus } from './bus.js';
export { Catalog, isServing, offlineDataset, unknownDataset } from './catalog.js';
export { DamageError } from './damage.js';
export type { Notes } from './dataset-notes.js';
export {
  bucketsOfDataset,
  createLog,
  createWriteStream,
  entryKey,
  logStream,
  writeStream,
  type Dataset,
} from './dataset.js';
export { follow, followStopped, StreamGapError, StreamRewoundError } from './follow.js';
export { HEARTBEAT_INTERVAL_MS, Leases } from './leases.js';
export { Message, toNatsHeaders } from './message.js';
export { Bucket, checkDatasetName, Header, Subject } from './names.js';
export { ObjectBucket } from './object-bucket.js';
export { DeposedError } from './fenced-appender.js';
export { OutcomePublisher } from './outcome-publisher.js';
export { OutcomeWatcher } from './outcome-watcher.js';
export { findWrite, writeLost, writeRepeated } from './outcome-lookup.js';
export { backlogOf, followOutcomes, logEnd, Outcome } from './outcomes.js';
export {
  ask,
  FILES_ONLY,
  replyWith,
  RULE_FILES,
  type Answer,
  type Question,
  type QuestionKind,
} from './questions.js';
export {
  checkedLogBounds,
  explainGap,
  isUnreadable,
  loadNewestSnapshot,
  logBounds,
  unrecoverable,
  whyUnreadable,
} from './recovery.js';
export { RegistryLog, type RegistryPosition } from './registry-log.js';
export { RecordHistory, type LoggedRecordEvent } from './record-history.js';
export { RegistryMirror, type DocumentChange, type UseChange } from './registry-mirror.js';
export { Retention } from './retention.js';
export { Snapshots, type StoredSnapshot } from './snapshots.js';
export * from './state/index.js';
export {
  deleteStream,
  searchStream,
  storedMessage,
  streamBounds,
  StreamGoneError,
  streamInfo,
  streamMetadata,
  type StreamBounds,
  type StreamIdentity,
} from './streams.js';
export { inspectStream, type StreamCondition } from './stream-condition.js';
export { ServerWatch } from './server-watch.js';
export { JetStreamContext, JetStreamTransport, type Reply } from './transport.js';
export {
  bucketsOf,
  channelOf,
  MAX_WRITE_ID_LENGTH,
  publishWrite,
  readWriteHeaders,
  writeHeaderValues,
  writeIdOf,
  type PublishedWrite,
  type Write,
} from './writes.js';
export { failSpan, inSpan, Processing, receivedTrace, traceHeaders, tracer } from './tracing.js';
