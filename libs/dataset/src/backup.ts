/**
 * A backup is N-Quads of the asserted data, so any RDF tool reads it. Its first line is a comment that holds
 * the definition as JSON, and a comment for each version of a record follows it. A file without that line, such as
 * Fuseki's, restores as data alone.
 */
import { parseJson } from '#rdf';
import { z } from 'zod';
import {
  definitionChangeSchema,
  wholeDefinition,
  type Definition,
  type DefinitionChange,
} from './definition.js';
import { FORMAT_VERSION, requireKnownFormat } from './format.js';
import { recordVersionSchema, type RecordVersion } from './record-events.js';
import { checkShape } from './shape.js';

export const BACKUP_MARK = '# corollary-backup ';
export const BACKUP_RECORD_MARK = '# corollary-record ';

const WHAT = "the backup's first line";

export function backupHeader(definition: Definition, revision: number): string {
  const header = { format: FORMAT_VERSION, revision, definition: wholeDefinition(definition) };
  return `${BACKUP_MARK}${JSON.stringify(header)}\n`;
}

export function parseBackupHeader(line: string): DefinitionChange {
  const header = parseJson(line.slice(BACKUP_MARK.length));
  requireKnownFormat('The backup', checkShape(z.object({ format: z.int() }), header, WHAT).format);
  return checkShape(z.object({ definition: definitionChangeSchema }), header, WHAT).definition;
}

export function backupRecordLine(version: RecordVersion): string {
  return `${BACKUP_RECORD_MARK}${JSON.stringify(version)}\n`;
}

export function parseBackupRecord(line: string): RecordVersion {
  return checkShape(recordVersionSchema, parseJson(line.slice(BACKUP_RECORD_MARK.length)), 'the record');
}
