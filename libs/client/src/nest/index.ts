export { CorollaryModule } from './corollary.module.js';
export { OnCommit, type OnCommitOptions } from './on-commit.js';
export type { CorollaryModuleAsyncOptions, CorollaryModuleOptions } from './options.js';
