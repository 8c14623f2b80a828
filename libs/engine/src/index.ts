export {
  blankNode,
  Change,
  CorollaryError,
  factory,
  literal,
  namedNode,
  namespace,
  quad,
  sparql,
  type Delta,
  type Explanation,
  type Proof,
  type Receipt,
  type Row,
  type ValidationReport,
  type Violation,
  type Warning,
} from '#client';
export type { Builtin } from './builtins.js';
export { Engine, type Commit, type RuleStatistics } from './engine.js';
export type { Document, EngineOptions, LoadOptions, ReadOptions, RuleOptions, Settings } from './options.js';
export type { Reader } from './reader.js';
export type { Transaction } from './transaction.js';
export { ViolationError } from './violation-error.js';
