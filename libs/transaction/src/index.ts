export { loadDocument } from './document.js';
export { applyPatch } from './patch.js';
export { attemptWrite, draftCommit, type Draft } from './request/attempt.js';
export { isOntologyStale } from './request/ontologies.js';
export type { Host, Registry, WriteRequest } from './request/write.js';
export { hasOtherUnion, Transaction } from './transaction.js';
export { applyUpdate } from './update.js';
export { faultsAmong, ValidationFailure, validationReport } from './validation.js';
export { localDefinition, type Workspace } from './workspace.js';
