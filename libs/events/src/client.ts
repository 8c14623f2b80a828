// What a publisher and a consumer outside the mesh need.
export { packBody } from './storage/bodies.js';
export { explainBusError, isStreamMissing, isUnanswered, persist } from './connection/bus-errors.js';
export { Bus } from './connection/bus.js';
export { unknownDataset } from './catalog/catalog.js';
export { logStream, type Dataset } from './catalog/dataset.js';
export { StreamGapError, StreamRewoundError } from './storage/follow.js';
export { toNatsHeaders } from './connection/message.js';
export { Bucket, checkDatasetName, Header, Metadata, Stream, Subject } from './connection/names.js';
export { OutcomeWatcher } from './log/outcome-watcher.js';
export { followOutcomes, type Outcome } from './log/outcomes.js';
export { KeyValueBucket } from './storage/key-value-bucket.js';
export { streamBounds, StreamGoneError } from './storage/streams.js';
export { traceHeaders } from './connection/tracing.js';
