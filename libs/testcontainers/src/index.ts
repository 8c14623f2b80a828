export { CorollaryContainer, StartedCorollaryContainer } from './corollary-container.js';
export type { DatasetContents } from './seed.js';
