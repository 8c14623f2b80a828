// Compares the records' tables in Postgres with the history that they were made from.
import { isDeepStrictEqual } from 'node:util';
import { isRecordVersion, type RecordVersion } from '#dataset';
import type { Dataset } from '#events';
import type { RecordProjection } from './projection.js';
import { feedsOf, RecordReader } from './tables.js';

const BATCH = 200;

/** What differs, in words. Activities are only ever added, so those up to one cursor can be read bit by bit. */
export async function checkRecordTables(
  projection: RecordProjection,
  dataset: Dataset,
): Promise<string | undefined> {
  const { set, current, feedEntries } = await projection.read(dataset, async (reader) => ({
    set: reader.set,
    ...(await reader.inventory()),
  }));
  const database = await projection.database();
  const told = { activities: 0, feedEntries: 0, differing: 0, current: new Map<string, number>() };
  let batch: RecordVersion[] = [];
  const compareBatch = async (): Promise<void> => {
    const versions = batch;
    batch = [];
    const first = told.activities - versions.length + 1;
    const rows = await database.read((tables) =>
      new RecordReader(tables, set).contents(first, told.activities),
    );
    for (const [index, version] of versions.entries()) {
      const row = rows.get(first + index);
      const document = version.action === 'Delete' ? null : version.document;
      if (row?.version !== version.version || row.recordId !== version.id || row.document !== document)
        told.differing++;
    }
  };
  for await (const { event } of projection.historyOf(dataset).read(0, set.sequence)) {
    if (event.action === 'Reset') {
      batch = [];
      Object.assign(told, { activities: 0, feedEntries: 0, differing: 0, current: new Map() });
    }
    if (!isRecordVersion(event)) continue;
    told.activities++;
    told.feedEntries += feedsOf(event).size;
    if (event.action === 'Delete') told.current.delete(event.id);
    else told.current.set(event.id, told.activities);
    if (batch.push(event) === BATCH) await compareBatch();
  }
  await compareBatch();

  const faults = [
    set.activities !== told.activities && `${set.activities} versions against ${told.activities}`,
    told.differing > 0 && `${told.differing} versions are missing or changed`,
    !isDeepStrictEqual(current, told.current) &&
      `other current records (${current.size} against ${told.current.size})`,
    feedEntries !== told.feedEntries && `${feedEntries} feed entries against ${told.feedEntries}`,
  ].filter(Boolean);
  return faults.length === 0
    ? undefined
    : `The records in Postgres differ from their history: ${faults.join('; ')}.`;
}
