import { isDeepStrictEqual } from 'node:util';
import { crc32 } from 'node:zlib';
import {
  CommitReader,
  initialDefinition,
  isRecordVersion,
  redefine,
  withDefaults,
  type Definition,
  type RecordEvent,
} from '#dataset';
import type { Dataset } from '#events';
import { INFERRED_GRAPH_IRI, type ByteSource } from '#rdf';

const INFERRED = Buffer.from(` <${INFERRED_GRAPH_IRI}>`);

/** Stands for a set, whatever the order of its members. */
export class SetDigest {
  count = 0;
  private sum = 0;
  private mixed = 0;

  add(member: Uint8Array | string): void {
    const hash = crc32(member);
    this.count++;
    this.sum = (this.sum + hash) | 0;
    // A CRC is linear, so a sum alone could miss two members that swap a part.
    this.mixed = (this.mixed + Math.imul(hash ^ (hash >>> 15), hash | 1)) | 0;
  }
}

/** A dataset at one revision, small enough to keep and compare. */
export interface Digest {
  readonly facts: SetDigest;
  readonly deductions: SetDigest;
  readonly records: SetDigest;
  readonly definition: Definition;
}

export function recordKey(event: RecordEvent): string {
  return isRecordVersion(event) ? `${event.version} ${event.id}` : '';
}

export async function digestOf(
  { settings }: Dataset,
  snapshot: ByteSource,
  onRecord?: (event: RecordEvent) => void,
): Promise<Digest> {
  const [facts, deductions, records] = [new SetDigest(), new SetDigest(), new SetDigest()];
  const reader = new CommitReader(
    ({ bytes, start, objectEnd, graphEnd }) =>
      (INFERRED.compare(bytes, objectEnd, graphEnd) === 0 ? deductions : facts).add(
        bytes.subarray(start, graphEnd),
      ),
    (read) => {
      const event = read();
      records.add(recordKey(event));
      onRecord?.(event);
    },
  );
  for await (const chunk of snapshot) reader.push(chunk);
  const definition = redefine(initialDefinition(withDefaults(settings)), reader.finish().definition ?? {});
  return { facts, deductions, records, definition };
}

/** The parts in which two digests differ, in words. Nothing where they agree. */
export function difference(left: Digest, right: Digest): string | undefined {
  const parts = (['facts', 'deductions', 'records'] as const)
    .filter((part) => !isDeepStrictEqual(left[part], right[part]))
    .map((part) => `its ${part} (${left[part].count} against ${right[part].count})`);
  if (!isDeepStrictEqual(left.definition, right.definition)) parts.push('its rules, settings or functions');
  return parts.length === 0 ? undefined : parts.join(' and ');
}
