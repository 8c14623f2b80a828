/**
 * A commit is RDF Patch in a narrow form that can be copied to and from a dictionary as bytes:
 * headers, `TX .`, every `D` row, every `A` row, `TC .`; one row a line, with canonical terms and single spaces.
 * A snapshot is one commit that builds the whole dataset from nothing.
 */
import type { DefinitionChange } from './definition.js';
import type { IngestResults } from './record-events.js';
import type { SkippedLine } from './write.js';

export interface CommitHeaders {
  /** The patch's own IRI. */
  readonly id: string;
  readonly revision: number;
  readonly time: string;
  readonly writeId: string;
  readonly definition?: DefinitionChange;
  readonly skipped?: readonly SkippedLine[];
  readonly ingested?: IngestResults;
}

/** The keys of the `H` rows. From `definition` on they hold JSON. Only `record` repeats. */
export const HeaderKey = {
  id: 'id',
  format: 'corollaryFormat',
  revision: 'revision',
  time: 'time',
  writeId: 'writeId',
  definition: 'corollaryDefinition',
  skipped: 'corollarySkipped',
  ingested: 'corollaryIngested',
  record: 'corollaryRecord',
} as const;

export const Byte = {
  newline: 0x0a,
  space: 0x20,
  dot: 0x2e,
  add: 0x41,
  delete: 0x44,
  header: 0x48,
} as const;
