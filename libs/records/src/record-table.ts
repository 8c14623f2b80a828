import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { LiveRecord, RecordEvent } from '#dataset';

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
