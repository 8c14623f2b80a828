// The history of records, as Activity Streams and as Memento time maps, and the listing of their ids.
import { CorollaryError } from '#rdf';
import { recordFeed, typeFeed, type Activity, type RecordReader } from '../storage/tables.js';
import { unknownRecord, type Addresses } from './addresses.js';

const ACTIVITY_STREAMS = 'https://www.w3.org/ns/activitystreams';
const ACTIVITIES_PER_PAGE = 100;
const RECORDS_PER_PAGE = 200;

export interface TimeMapLink {
  readonly uri: string;
  readonly rel: string;
  readonly datetime?: Date;
  readonly from?: Date;
  readonly until?: Date;
}

function pageNumber(text: string, pages: number): number {
  if (/^[1-9]\d{0,8}$/.test(text) && Number(text) <= pages) return Number(text);
  const range = pages === 0 ? 'There are none yet' : `They run from 1 to ${pages}`;
  throw new CorollaryError(
    'not-found',
    'unknown-page',
    `There is no page ${JSON.stringify(text)}. ${range}.`,
  );
}

export class History {
  constructor(
    private readonly reader: RecordReader,
    private readonly addresses: Addresses,
  ) {}

  datasetStream(page: string | undefined): Promise<object> {
    return this.stream(`${this.addresses.datasetUrl}/activity-stream`, 'the dataset', undefined, page);
  }

  typeStream(type: string, page: string | undefined): Promise<object> {
    const url = `${this.addresses.datasetUrl}/activity-stream/type/${encodeURIComponent(type)}`;
    return this.stream(url, `the type ${type}`, typeFeed(type.replaceAll('\0', '\uFFFD')), page);
  }

  async recordStream(path: string, page: string | undefined): Promise<object> {
    const { id } = await this.requireRecord(path);
    return this.stream(`${this.addresses.record(id)}/activity-stream`, id, recordFeed(id), page);
  }

  async activity(version: string): Promise<object> {
    const activity = await this.reader.activity(version);
    if (activity) return { '@context': ACTIVITY_STREAMS, ...this.describe(activity) };
    throw new CorollaryError(
      'not-found',
      'unknown-activity',
      "There is no such activity. The dataset's /activity-stream lists them.",
    );
  }

  /** Newest first. https://www.rfc-editor.org/rfc/rfc7089#section-5 */
  async timeMap(path: string): Promise<TimeMapLink[]> {
    const { addresses } = this;
    const { id, length } = await this.requireRecord(path);
    const versions = (await this.reader.activities(recordFeed(id), 1, length)).filter(
      ({ action }) => action !== 'Delete',
    );
    const mementos = versions.map(({ version, time }, index) => ({
      uri: addresses.version(version),
      datetime: time,
      rel: `${index === 0 ? 'first ' : ''}${index === versions.length - 1 ? 'last ' : ''}memento`,
    }));
    return [
      { uri: addresses.timeMap(id), rel: 'self', until: versions.at(-1)?.time, from: versions.at(0)?.time },
      { uri: addresses.record(id), rel: 'original timegate' },
      ...mementos.reverse(),
    ];
  }

  /** A record's last activity up to a moment, or its first if all are later. */
  async activityAt(path: string, moment: number): Promise<Activity> {
    const { id, length } = await this.requireRecord(path);
    const at = async (ordinal: number): Promise<Activity> =>
      (await this.reader.activities(recordFeed(id), ordinal, ordinal))[0];
    let [low, high] = [1, length];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((await at(middle)).time.getTime() <= moment) low = middle;
      else high = middle - 1;
    }
    return at(low);
  }

  /** The record at a path, also if it is deleted, with the number of its activities. */
  async findRecord(path: string): Promise<{ id: string; length: number } | undefined> {
    for (const id of this.addresses.ids(path)) {
      const length = await this.reader.length(recordFeed(id));
      if (length > 0) return { id, length };
    }
    return undefined;
  }

  async listing(path: string, pageText = '1'): Promise<object> {
    const { addresses } = this;
    const page = pageNumber(pageText, 10_000_000);
    let [total, items]: [number, Activity[]] = [0, []];
    for (const prefix of addresses.spellings(path))
      if (total === 0)
        ({ total, items } = await this.reader.list(prefix, (page - 1) * RECORDS_PER_PAGE, RECORDS_PER_PAGE));
    const pages = Math.max(1, Math.ceil(total / RECORDS_PER_PAGE));
    const link = (number: number): string | undefined =>
      number >= 1 && number <= pages ? `${addresses.datasetUrl}/${path}*?page=${number}` : undefined;
    return {
      total,
      items: items.map(({ recordId, type, time }) => ({
        id: addresses.iri(recordId),
        type: type ?? undefined,
        datetime_updated: time,
      })),
      first: link(1),
      prev: link(page - 1),
      next: link(page + 1),
      last: link(pages),
    };
  }

  private async requireRecord(path: string): Promise<{ id: string; length: number }> {
    const record = await this.findRecord(path);
    if (record) return record;
    throw unknownRecord(path);
  }

  /** Oldest first, so a full page never changes. https://www.w3.org/TR/activitystreams-core/#collections */
  private async stream(
    url: string,
    subject: string,
    feed: string | undefined,
    pageText: string | undefined,
  ): Promise<object> {
    const totalItems = await this.reader.length(feed);
    const pages = Math.ceil(totalItems / ACTIVITIES_PER_PAGE);
    const link = (number: number): object | undefined =>
      number >= 1 && number <= pages
        ? { id: `${url}/page/${number}`, type: 'OrderedCollectionPage' }
        : undefined;
    const collection = { id: url, type: 'OrderedCollection' };
    const head = { '@context': ACTIVITY_STREAMS, summary: `Changes to ${subject}` };
    if (pageText === undefined)
      return { ...head, ...collection, totalItems, first: link(1), last: link(pages) };
    const page = pageNumber(pageText, pages);
    const activities = await this.reader.activities(
      feed,
      (page - 1) * ACTIVITIES_PER_PAGE + 1,
      page * ACTIVITIES_PER_PAGE,
    );
    return {
      ...head,
      ...link(page),
      partOf: collection,
      prev: link(page - 1),
      next: link(page + 1),
      orderedItems: activities.map((activity) => this.describe(activity)),
    };
  }

  private describe({ version, action, time, recordId, type }: Activity): object {
    return {
      id: `${this.addresses.datasetUrl}/activity-stream/${version}`,
      type: action,
      created: time,
      endTime: time,
      object: { id: this.addresses.iri(recordId), type: type ?? undefined },
    };
  }
}

/** https://www.rfc-editor.org/rfc/rfc6690 */
export function linkFormat(links: readonly TimeMapLink[]): string {
  const lines = links.map(({ uri, rel, datetime, from, until }) => {
    const dates = Object.entries({ datetime, from, until }).map(([name, date]) =>
      date ? `;${name}="${date.toUTCString()}"` : '',
    );
    return `<${uri}>;rel="${rel}"${dates.join('')}`;
  });
  return `${lines.join(',\n')}\n`;
}
