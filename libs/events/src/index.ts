export {
  bodyObject,
  collectChunks,
  collectText,
  packBody,
  transformed,
  unpackBody,
} from './storage/bodies.js';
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
} from './connection/bus-errors.js';
export { Bus } from './connection/bus.js';
export { Catalog, isServing, offlineDataset, unknownDataset } from './catalog/catalog.js';
export { DamageError } from './catalog/damage.js';
export type { Notes } from './catalog/dataset-notes.js';
export {
  bucketsOfDataset,
  createLog,
  createWriteStream,
  entryKey,
  logStream,
  writeStream,
  type Dataset,
} from './catalog/dataset.js';
export {
  follow,
  followStopped,
  StreamGapError,
  StreamRewoundError,
  type FollowOptions,
} from './storage/follow.js';
export { HEARTBEAT_INTERVAL_MS, Leases } from './catalog/leases.js';
export { Message, toNatsHeaders } from './connection/message.js';
export { Bucket, checkDatasetName, Header, ObjectName, Subject } from './connection/names.js';
export { ObjectBucket } from './storage/object-bucket.js';
export { DeposedError } from './log/fenced-appender.js';
export { OutcomePublisher } from './log/outcome-publisher.js';
export { OutcomeWatcher } from './log/outcome-watcher.js';
export { findWrite, writeLost, writeRepeated } from './log/outcome-lookup.js';
export { backlogOf, followOutcomes, logEnd, Outcome } from './log/outcomes.js';
export {
  ask,
  FILES_ONLY,
  replyWith,
  RULE_FILES,
  type Answer,
  type Question,
  type QuestionKind,
  type Reply,
} from './catalog/questions.js';
export {
  checkedLogBounds,
  explainGap,
  isUnreadable,
  loadNewestSnapshot,
  logBounds,
  unrecoverable,
  whyUnreadable,
} from './log/recovery.js';
export { RegistryLog, type RegistryPosition } from './registry/registry-log.js';
export { RegistryMirror, type DocumentChange, type UseChange } from './registry/registry-mirror.js';
export { Retention } from './log/retention.js';
export { Snapshots, type StoredSnapshot } from './log/snapshots.js';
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
} from './storage/streams.js';
export { inspectStream, type StreamCondition } from './storage/stream-condition.js';
export { ServerWatch } from './connection/server-watch.js';
export { Turns } from './connection/turns.js';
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
} from './log/writes.js';
export { failSpan, inSpan, Processing, receivedTrace, traceHeaders, tracer } from './connection/tracing.js';
