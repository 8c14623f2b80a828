/**
 * One dataset's records in Postgres. Activities are numbered without gaps, in the dataset and in each feed, so a
 * page or a count costs the same however many there are.
 */
import { isRecordVersion, type RecordEvent, type RecordSettings, type RecordVersion } from '#dataset';
import type { Transaction } from '#platform';
import { hasScheme } from '../ids.js';

export interface RecordSet extends RecordSettings {
  readonly datasetId: string;
  /** The last outcome that is applied in full. */
  readonly sequence: number;
  /** How many events after it are applied. */
  readonly partial: number;
  readonly activities: number;
}

export interface Activity {
  readonly position: number;
  readonly version: string;
  readonly recordId: string;
  readonly action: string;
  readonly time: Date;
  readonly type: string | null;
}

export interface Version extends Activity {
  readonly checksum: string;
  readonly document: string;
}

const ACTIVITY = {
  position: true,
  version: true,
  recordId: true,
  action: true,
  time: true,
  type: true,
} as const;
const LAST_CHARACTER = '\u{10FFFF}';

export function recordFeed(id: string): string {
  return `record ${id}`;
}

export function typeFeed(type: string): string {
  return `type ${type.toLowerCase()}`;
}

/** A record is of the types that it declares, and of the one that the first segment of its id names. */
export function feedsOf({ id, types }: RecordVersion): Set<string> {
  const segment = hasScheme(id) ? [] : (/^([^/]{1,200})\//.exec(id)?.slice(1) ?? []);
  return new Set([recordFeed(id), ...[...types, ...segment].map(typeFeed)]);
}

function asVersion(
  row: (Activity & { checksum: string | null; document: string | null }) | null,
): Version | undefined {
  if (!row) return undefined;
  const { checksum, document } = row;
  return checksum === null || document === null ? undefined : { ...row, checksum, document };
}

export async function dropRecords(tables: Transaction, datasetId: string): Promise<void> {
  const where = { datasetId };
  await tables.currentRecord.deleteMany({ where });
  await tables.activity.deleteMany({ where });
  await tables.feedEntry.deleteMany({ where });
}

/** Returns the set as the events leave it. */
export async function applyEvents(
  tables: Transaction,
  set: RecordSet,
  events: readonly RecordEvent[],
): Promise<RecordSet> {
  const { datasetId } = set;
  const reset = events.findLastIndex(({ action }) => action === 'Reset');
  if (reset !== -1) await dropRecords(tables, datasetId);
  const before = reset === -1 ? set.activities : 0;
  const versions = events.slice(reset + 1).filter(isRecordVersion);
  if (versions.length > 0) await addVersions(tables, datasetId, before, versions);
  const { baseUrl, baseGraph } = events.findLast((event) => event.action === 'Settings') ?? set;
  return { ...set, baseUrl, baseGraph, activities: before + versions.length };
}

async function addVersions(
  tables: Transaction,
  datasetId: string,
  before: number,
  versions: readonly RecordVersion[],
): Promise<void> {
  const numbered = versions.map((version, index) => ({ ...version, position: before + 1 + index }));
  const feeds = [...new Set(versions.flatMap((version) => [...feedsOf(version)]))];
  // One probe of the index for each feed. A GROUP BY would read the whole of a type's feed.
  const lengths = await tables.$queryRaw<{ name: string; length: number | null }[]>`
    SELECT name, (SELECT ordinal FROM feed_entry WHERE dataset_id = ${datasetId} AND feed = name
                  ORDER BY ordinal DESC LIMIT 1) AS length
    FROM unnest(${feeds}::text[]) AS name`;
  const counts = new Map(lengths.map(({ name, length }) => [name, length ?? 0]));
  const latest = [...new Map(numbered.map((version) => [version.id, version])).values()];
  const known = latest.map(({ id }) => id).filter((id) => counts.get(recordFeed(id)) !== 0);
  const entries = numbered.flatMap((version) =>
    [...feedsOf(version)].map((feed) => {
      const ordinal = (counts.get(feed) ?? 0) + 1;
      counts.set(feed, ordinal);
      return { datasetId, feed, ordinal, position: version.position };
    }),
  );
  await tables.feedEntry.createMany({ data: entries });
  await tables.activity.createMany({
    data: numbered.map((entry) => {
      const { position, version, id: recordId, action, time, types } = entry;
      const content = entry.action === 'Delete' ? {} : { checksum: entry.checksum, document: entry.document };
      return { datasetId, position, version, recordId, action, time, type: types.at(0), ...content };
    }),
  });
  if (known.length > 0) await tables.currentRecord.deleteMany({ where: { datasetId, id: { in: known } } });
  await tables.currentRecord.createMany({
    data: latest
      .filter(({ action }) => action !== 'Delete')
      .map(({ id, position }) => ({ datasetId, id, position })),
  });
}

/** Reads on one snapshot of the tables. */
export class RecordReader {
  private readonly datasetId: string;

  constructor(
    private readonly tables: Transaction,
    readonly set: RecordSet,
  ) {
    this.datasetId = set.datasetId;
  }

  async current(id: string): Promise<Version | undefined> {
    const { tables, datasetId } = this;
    const record = await tables.currentRecord.findUnique({ where: { datasetId_id: { datasetId, id } } });
    if (!record) return undefined;
    const { position } = record;
    return asVersion(
      await tables.activity.findUnique({ where: { datasetId_position: { datasetId, position } } }),
    );
  }

  async version(version: string): Promise<Version | undefined> {
    const activity = await this.activity(version);
    if (!activity) return undefined;
    const key = { datasetId: this.datasetId, position: activity.position };
    return asVersion(await this.tables.activity.findUnique({ where: { datasetId_position: key } }));
  }

  /** Copies of a dataset share their versions' names. Asking by the name alone keeps the planner on its index. */
  async activity(version: string): Promise<Activity | undefined> {
    const rows = await this.tables.activity.findMany({
      where: { version },
      select: { ...ACTIVITY, datasetId: true },
    });
    return rows.find(({ datasetId }) => datasetId === this.datasetId);
  }

  /** @param feed Nothing for all of the dataset's activities. */
  async length(feed: string | undefined): Promise<number> {
    if (feed === undefined) return this.set.activities;
    const where = { datasetId: this.datasetId, feed };
    return (await this.tables.feedEntry.findFirst({ where, orderBy: { ordinal: 'desc' } }))?.ordinal ?? 0;
  }

  /** Oldest first, counting from 1. */
  async activities(feed: string | undefined, first: number, last: number): Promise<Activity[]> {
    const { tables, datasetId } = this;
    if (feed === undefined) {
      const where = { datasetId, position: { gte: first, lte: last } };
      return tables.activity.findMany({ where, select: ACTIVITY, orderBy: { position: 'asc' } });
    }
    const where = { datasetId, feed, ordinal: { gte: first, lte: last } };
    return this.at(
      await tables.feedEntry.findMany({ where, select: { position: true }, orderBy: { ordinal: 'asc' } }),
    );
  }

  /** The last activity of each record whose id has the prefix, in the order of the ids. */
  async list(prefix: string, skip: number, take: number): Promise<{ total: number; items: Activity[] }> {
    const { currentRecord } = this.tables;
    const where = { datasetId: this.datasetId, id: { gte: prefix, lte: prefix + LAST_CHARACTER } };
    const records = await currentRecord.findMany({ where, orderBy: { id: 'asc' }, skip, take });
    return { total: await currentRecord.count({ where }), items: await this.at(records) };
  }

  /** The position of each current record, and the length of all feeds together. */
  async inventory(): Promise<{ current: Map<string, number>; feedEntries: number }> {
    const where = { datasetId: this.datasetId };
    const records = await this.tables.currentRecord.findMany({ where });
    const current = new Map(records.map(({ id, position }) => [id, position]));
    return { current, feedEntries: await this.tables.feedEntry.count({ where }) };
  }

  /** The activities in a range, by position, with their documents. */
  async contents(first: number, last: number): Promise<Map<number, Activity & { document: string | null }>> {
    const where = { datasetId: this.datasetId, position: { gte: first, lte: last } };
    return new Map((await this.tables.activity.findMany({ where })).map((row) => [row.position, row]));
  }

  /** The current records by their first type, most first. It costs a probe of the index for each record. */
  countByType(): Promise<{ type: string | null; records: number }[]> {
    return this.tables.$queryRaw`
      SELECT (SELECT type FROM activity WHERE dataset_id = ${this.datasetId} AND position = current_record.position)
               AS type, COUNT(*)::int AS records
      FROM current_record WHERE dataset_id = ${this.datasetId} GROUP BY 1 ORDER BY 2 DESC, 1`;
  }

  /** One probe of the index for each, whatever the planner knows of the table: the embedded server never analyses. */
  private at(places: readonly { position: number }[]): Promise<Activity[]> {
    return this.tables.$queryRaw<Activity[]>`
      SELECT found.* FROM unnest(${places.map(({ position }) => position)}::int[]) WITH ORDINALITY AS wanted(place, rank),
      LATERAL (SELECT position, version, record_id AS "recordId", action, time, type FROM activity
               WHERE dataset_id = ${this.datasetId} AND position = place LIMIT 1) AS found
      ORDER BY rank`;
  }
}
