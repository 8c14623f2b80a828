export { inBatches } from './batches.js';
export * from './datatypes/index.js';
export { allowListFetcher, type Fetcher, type FetchPolicy } from './fetcher.js';
export * from './formats/index.js';
export * from './portable.js';
export * from './store/index.js';
