// What a publisher and a consumer outside the mesh need.
export { packBody } from './bodies.js';
export { explainBusError, isStreamMissing, isUnanswered, persist } from './bus-errors.js';
export { Bus } from './bus.js';
export { unknownDataset } from './catalog.js';
export { logStream, type Dataset } from './dataset.js';
export { StreamGapError, StreamRewoundError } from './follow.js';
export { toNatsHeaders } from './message.js';
export { Bucket, checkDatasetName, Header, Metadata, Stream, Subject } from './names.js';
export { OutcomeWatcher } from './outcome-watcher.js';
export { followOutcomes, type Outcome } from './outcomes.js';
export { KeyValueBucket } from './key-value-bucket.js';
export { changeJson, isExpected, messageOf, problemOf } from './state/index.js';
export { streamBounds, StreamGoneError } from './streams.js';
export { traceHeaders } from './tracing.js';
