// Every call to the server is made in this folder.
export type {
  Candidate,
  Proof,
  Receipt,
  RuleStatistics,
  Settings,
  Status,
  Violation,
  Warning,
} from '#client';
export type { Change, Commit, Rejection } from './changes.js';
export { problemOf, roleOf, writes, type Problem } from './connection.js';
export { DatasetApi, type Hierarchy, type RuleFile } from './dataset-api.js';
export { checkSyntax, datasets, registry, type DatasetEntry, type Ontology } from './server-api.js';
export type { Delta, Row, Table } from './tables.js';
