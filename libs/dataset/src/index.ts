// What a dataset is: its definition, its settings, and the formats in which it is stored. Nothing here knows of NATS.
export {
  BACKUP_MARK,
  BACKUP_RECORD_MARK,
  backupHeader,
  backupRecordLine,
  parseBackupHeader,
  parseBackupRecord,
} from './backup.js';
export { changeJson } from './change-json.js';
export { HeaderKey, type CommitHeaders } from './commit-format.js';
export { CommitReader, type CommitRow } from './commit-reader.js';
export { writeCommit } from './commit-writer.js';
export {
  DatasetState,
  type CommitReplay,
  type LogPosition,
  type OutcomePlace,
  type StampedWrite,
} from './dataset-state.js';
export {
  definitionChangeSchema,
  definitionDifference,
  initialDefinition,
  redefine,
  RULE_FILE_NAME,
  type Definition,
  type DefinitionChange,
  type RuleFile,
  type StoredFunction,
} from './definition.js';
export { FORMAT_VERSION, NewerFormatError, requireKnownFormat } from './format.js';
export { isRoutePath } from './routes.js';
export { checkShape } from './shape.js';
export {
  isExpected,
  messageOf,
  problem,
  PROBLEM_MEDIA_TYPE,
  ProblemError,
  problemOf,
  type Problem,
} from './problem.js';
export { baseIriOf, checkSettings, ontologyGraph, unionOf, withDefaults, type Settings } from './settings.js';
export { writeSnapshot } from './snapshot-writer.js';
export {
  parseRequestWarnings,
  parseWriteOptions,
  type Receipt,
  type SkippedLine,
  type WriteChannel,
  type WriteHeaders,
  type WriteOptions,
} from './write.js';
export { unknownFunction, unknownGraph, unknownRuleFile } from './not-found.js';
export { linesOf } from './lines.js';
export {
  isRecordVersion,
  MAX_RECORD_ID_BYTES,
  type IngestResults,
  type LiveRecord,
  type RecordEvent,
  type RecordSettings,
  type RecordVersion,
} from './record-events.js';
export {
  cachingContexts,
  documentKey,
  localFirst,
  unregisteredOntology,
  withRegisteredPrefixes,
  type LocalDocument,
  type Prefixes,
  type RegistryReader,
} from './registry.js';
