export type { LiveEvent } from './live-events.js';
export { LiveQueries, type LiveLimits } from './live-queries.js';
export type { Subscription } from './subscription.js';
