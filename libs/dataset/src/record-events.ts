/**
 * What a commit says of records, one event in each `H corollaryRecord` row. The events of a dataset, in order, are
 * its records' whole history: the archive, backups and the Postgres tables all hold just these.
 */

/** It has to fit a Postgres index. */
export const MAX_RECORD_ID_BYTES = 2000;
import { z } from 'zod';

const storable = z.string().regex(/^[^\0\p{Surrogate}]*$/u);

const activity = {
  /** Relative to `baseUrl` where it lies under it. */
  id: storable.refine((id) => Buffer.byteLength(id) <= MAX_RECORD_ID_BYTES, 'it is too long'),
  /** Names the version and its activity, also after a restore. */
  version: z.uuid(),
  time: z.iso.datetime(),
  /** As the document spells them. */
  types: z.array(storable.max(200)).max(16),
};

export const recordVersionSchema = z.discriminatedUnion('action', [
  z.object({
    action: z.enum(['Create', 'Update']),
    ...activity,
    checksum: z.string().regex(/^[0-9a-f]{64}$/),
    /** The JSON text as it was sent. */
    document: storable,
  }),
  z.object({ action: z.literal('Delete'), ...activity }),
]);

export type RecordVersion = z.infer<typeof recordVersionSchema>;
export type LiveRecord = Extract<RecordVersion, { document: string }>;

export interface RecordSettings {
  readonly baseUrl: string;
  readonly baseGraph: string | null;
}

/** `Reset` drops every record with its history, and comes first in its commit. */
export type RecordEvent =
  RecordVersion | { readonly action: 'Reset' } | ({ readonly action: 'Settings' } & RecordSettings);

/** What an ingest did with each id, in the order of its lines. */
export type IngestResults = readonly (readonly [id: string, result: 'stored' | 'deleted' | 'refreshed'])[];

export function isRecordVersion(event: RecordEvent): event is RecordVersion {
  return 'version' in event;
}
