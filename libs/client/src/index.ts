export { CorollaryError, type FailureKind, type Warning } from '#rdf/portable';
export type {
  Candidate,
  CheckReport,
  Finding,
  RepairReport,
  Counts,
  DatasetInfo,
  Explanation,
  Proof,
  Receipt,
  RuleListing,
  RuleStatistics,
  Settings,
  Status,
  ValidationReport,
  Violation,
} from '#dataset/answers';
export { Change, type ChangeSource, type Quads } from './change.js';
export type { ChangesOptions, Filter } from './changes.js';
export type { Commit, Difference, Rejection } from './commit.js';
export { Connection, type RequestOptions, type Server } from './connection.js';
export { connectEndpoint, type Endpoint, type EndpointUrls } from './endpoint.js';
export {
  AccessError,
  BadRequestError,
  ConflictError,
  ConnectionError,
  GoneError,
  NotFoundError,
  RefusedError,
  ResponseError,
  RevisionChangedError,
  UnavailableError,
  ValueError,
  type Problem,
} from './errors.js';
export type { Graph, Pattern, ViewOptions } from './graph.js';
export type { Download } from './http/download.js';
export type { Content, ContentSource } from './http/upload.js';
export type { Delta, LiveQuery } from './live-query.js';
export { codecs, type Codec, type Codecs, type TaggedText } from './mapping/codecs.js';
export {
  list,
  many,
  mapping,
  one,
  optional,
  type Mapping,
  type MappingDefinition,
  type Property,
  type Target,
} from './mapping/mapping.js';
export type { Repository } from './mapping/repository.js';
export type {
  CallOptions,
  ConnectOptions,
  FetchOptions,
  GraphName,
  LoadOptions,
  QueryOptions,
  SparqlOptions,
  UpdateOptions,
  UploadOptions,
  WriteOptions,
} from './options.js';
export type { Results, ResultsHead } from './results/results.js';
export type { Row, RowsHead } from './results/rows.js';
export { connect, connectServer } from './connect.js';
export { joinSparql, sparql, type Parameter, type Sparql, type SparqlSource } from './sparql.js';
export { blankNode, factory, literal, namedNode, namespace, quad, variable, type Value } from './terms.js';
export type { Transaction, TransactionOptions } from './transaction.js';
