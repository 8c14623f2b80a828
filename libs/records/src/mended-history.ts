import { randomUUID } from 'node:crypto';
import { isRecordVersion, type RecordEvent, type RecordSettings, type RecordVersion } from '#dataset';

const AFTER_ALL_TIMES = '~';

/**
 * Makes one history of the record events that are left, such that it ends with the records that the dataset holds.
 * `patched` counts the records whose last events were gone. Those came before all that were redone.
 */
export function mendHistory(
  salvaged: readonly RecordEvent[],
  redone: readonly RecordEvent[],
  held: ReadonlyMap<string, RecordVersion>,
  { baseUrl, baseGraph }: RecordSettings,
): { events: RecordEvent[]; patched: number } {
  const left = salvaged.concat(redone);
  const versions = left
    .slice(left.findLastIndex(({ action }) => action === 'Reset') + 1)
    .filter(isRecordVersion);
  const lastOf = new Map(versions.map(({ id }, index) => [id, index]));
  const patches: RecordVersion[] = [];
  for (const [id, record] of held) {
    const index = lastOf.get(id);
    // A version that was made again has another name, but the same document.
    if (index !== undefined && checksumOf(versions[index]) === checksumOf(record)) versions[index] = record;
    else patches.push(record);
  }
  const time = new Date().toISOString();
  for (const [id, index] of lastOf) {
    const { action, types } = versions[index];
    if (action !== 'Delete' && !held.has(id))
      patches.push({ action: 'Delete', id, version: randomUUID(), time, types });
  }

  // Each patch goes where its time puts it, but never before an earlier version of its record.
  let latest = '';
  const firstRedone = versions.length - redone.filter(isRecordVersion).length;
  const placed = versions.map((version, index) => ({
    version,
    at: index >= firstRedone ? AFTER_ALL_TIMES : (latest = later(latest, version.time)),
  }));
  for (const version of patches) {
    const index = lastOf.get(version.id);
    placed.push({ version, at: later(version.time, index === undefined ? '' : placed[index].at) });
  }
  placed.sort((one, other) => Number(one.at > other.at) - Number(one.at < other.at));
  const start: RecordEvent[] = [{ action: 'Reset' }, { action: 'Settings', baseUrl, baseGraph }];
  return { events: start.concat(placed.map(({ version }) => version)), patched: patches.length };
}

function checksumOf(version: RecordVersion): string | undefined {
  return version.action === 'Delete' ? undefined : version.checksum;
}

function later(one: string, other: string): string {
  return one > other ? one : other;
}
