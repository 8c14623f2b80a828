/**
 * What a commit says of records, one event in each `H corollaryRecord` row. The events of a dataset, in order, are
 * its records' whole history: the archive, backups and the Postgres tables all hold just these.
 */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { MAX_RECORD_ID_BYTES } from './record-ids.js';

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

/** The current version of each record, compressed. */
export class RecordTable {
  /** Strings, since a small buffer would keep the whole of zlib's output chunk alive. */
  private readonly packed = new Map<string, string>();

  get(id: string): LiveRecord | undefined {
    const packed = this.packed.get(id);
    return packed === undefined ? undefined : unpack(packed);
  }

  apply(event: RecordEvent): void {
    if (event.action === 'Reset') this.packed.clear();
    else if (event.action === 'Delete') this.packed.delete(event.id);
    else if (event.action !== 'Settings')
      this.packed.set(event.id, deflateRawSync(JSON.stringify(event), { level: 1 }).toString('latin1'));
  }

  /** The records as they are now, whatever changes while they are being read. */
  snapshot(): Iterable<LiveRecord> {
    const held = [...this.packed.values()];
    return (function* (): Generator<LiveRecord> {
      for (const packed of held) yield unpack(packed);
    })();
  }
}

function unpack(packed: string): LiveRecord {
  return JSON.parse(inflateRawSync(Buffer.from(packed, 'latin1')).toString()) as LiveRecord;
}
