/**
 * The list of datasets, shared by every service.
 *
 * A dataset's entry is written before its streams are made and removed after they are deleted, with the
 * states `creating` and `deleting` in between. Whoever finds such a state can finish the job, so a crash
 * leaves no half dataset.
 */
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { CorollaryError } from '#rdf';
import { persist } from './bus-errors.js';
import type { Bus } from './bus.js';
import { createStreams, deleteStreams, type Dataset } from './dataset.js';
import { Bucket, checkDatasetName, isDatasetName } from './names.js';
import { KeyValueBucket, type Entry } from './key-value-bucket.js';
import { NewerFormatError } from './state/index.js';
import { StreamGoneError } from './streams.js';

const PREFIX = 'dataset.';
const REWATCH_PAUSE_MS = 1000;

export function unknownDataset(name: string): CorollaryError {
  const message = `There is no dataset ${JSON.stringify(name)}. GET /$/datasets lists them, and POST /$/datasets creates one.`;
  return new CorollaryError('not-found', 'unknown-dataset', message);
}

export function offlineDataset(name: string): CorollaryError {
  const message = `The dataset "${name}" is offline. POST /$/datasets/${name}?state=active brings it back.`;
  return new CorollaryError('unavailable', 'dataset-offline', message);
}

/** The key of an entry that belongs to one creation of a dataset, and goes with it. */
export function entryKey(dataset: Dataset, part: string): string {
  return `of.${dataset.id}.${part}`;
}

export function isServing({ state }: Dataset): boolean {
  return state === 'active' || state === 'offline';
}

export class Catalog extends EventEmitter<{ change: [] }> {
  /** As last seen. A removed dataset keeps its revision, so that an older read can't bring it back. */
  private readonly seen = new Map<string, Entry<Dataset | undefined>>();
  private readonly closing = new AbortController();

  private constructor(
    private readonly bus: Bus,
    readonly entries: KeyValueBucket,
  ) {
    super();
  }

  static async open(bus: Bus): Promise<Catalog> {
    const catalog = new Catalog(bus, await KeyValueBucket.open(bus, Bucket.catalog));
    await catalog.list();
    void catalog.watch();
    return catalog;
  }

  /** The datasets in any state, as far as this process has heard. */
  get known(): Dataset[] {
    return [...this.seen.values()].flatMap(({ value }) => value ?? []);
  }

  /** The datasets that exist now, by name. */
  async list(): Promise<Dataset[]> {
    const keys = await persist(() => this.entries.keys(`${PREFIX}*`));
    const entries = await Promise.all(
      keys.sort().map((key) => this.read(key.slice(PREFIX.length)).catch(skipNewer)),
    );
    return entries.flatMap((entry) => entry?.value ?? []).filter(isServing);
  }

  /** The dataset, from memory where this process has heard of it, unless `fresh`. */
  async get(name: string, { fresh = false } = {}): Promise<Dataset> {
    let dataset = this.seen.get(name)?.value;
    if (fresh || dataset?.state !== 'active')
      dataset = isDatasetName(name) ? (await this.read(name))?.value : undefined;
    if (!dataset || !isServing(dataset)) throw unknownDataset(name);
    return dataset;
  }

  async getActive(name: string, options?: { fresh: boolean }): Promise<Dataset> {
    const dataset = await this.get(name, options);
    if (dataset.state === 'offline') throw offlineDataset(name);
    return dataset;
  }

  /** Runs work on an active dataset. It may have been deleted and made again before word of that got here. */
  async withActive<Result>(name: string, work: (dataset: Dataset) => Promise<Result>): Promise<Result> {
    try {
      return await work(await this.getActive(name));
    } catch (error) {
      if (!(error instanceof StreamGoneError)) throw error;
      return work(await this.getActive(name, { fresh: true }));
    }
  }

  async create(details: Pick<Dataset, 'name' | 'settings' | 'idempotencySeconds'>): Promise<Dataset> {
    const { name } = details;
    const dataset: Dataset = {
      ...details,
      id: randomUUID(),
      state: 'creating',
      createdAt: new Date().toISOString(),
    };
    await this.finishPending(checkDatasetName(name));
    await persist(() => this.entries.swap(PREFIX + name, dataset, undefined));
    if ((await this.read(name))?.value.id !== dataset.id) {
      const message = `The dataset "${name}" already exists. Delete it first, or choose another name.`;
      throw new CorollaryError('conflict', 'dataset-exists', message);
    }
    await this.finishPending(name);
    return this.get(name);
  }

  async setState(name: string, state: 'active' | 'offline' | 'deleting'): Promise<void> {
    for (;;) {
      const entry = isDatasetName(name) ? await this.read(name) : undefined;
      if (!entry || !isServing(entry.value)) throw unknownDataset(name);
      const changed = { ...entry.value, state };
      if (await persist(() => this.entries.swap(PREFIX + name, changed, entry.revision))) break;
    }
    await this.finishPending(name);
  }

  /** Completes a creation or a deletion that has begun. */
  async finishPending(name: string): Promise<void> {
    for (let entry = await this.read(name); entry && !isServing(entry.value); entry = await this.read(name)) {
      const { value: dataset, revision } = entry;
      if (dataset.state === 'creating') {
        await createStreams(this.bus, dataset);
        await persist(() => this.entries.swap(PREFIX + name, { ...dataset, state: 'active' }, revision));
        // Someone faster may have finished the dataset and deleted it again.
        if ((await this.read(name))?.value.id !== dataset.id) await deleteStreams(this.bus, dataset);
      } else {
        await deleteStreams(this.bus, dataset);
        await this.entries.erase(entryKey(dataset, '>'));
        await this.entries.remove(PREFIX + name, revision);
      }
    }
  }

  close(): void {
    this.closing.abort();
  }

  private async read(name: string): Promise<Entry<Dataset> | undefined> {
    const before = this.seen.get(name);
    const entry = await this.entries.get<Dataset>(PREFIX + name);
    if (entry) this.remember(name, entry);
    else if (before?.value) this.remember(name, { value: undefined, revision: before.revision });
    return entry;
  }

  private remember(name: string, entry: Entry<Dataset | undefined>): void {
    const known = this.seen.get(name);
    if (known && (entry.revision < known.revision || (entry.revision === known.revision && entry.value)))
      return;
    this.seen.set(name, entry);
    this.emit('change');
  }

  private async watch(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      try {
        for await (const change of this.entries.watch(signal)) this.hear(change);
      } catch {
        await delay(REWATCH_PAUSE_MS, undefined, { ref: false });
      }
    }
  }

  private hear(change: { key: string; revision: number; read(): unknown }): void {
    const { key, revision } = change;
    try {
      if (key.startsWith(PREFIX))
        this.remember(key.slice(PREFIX.length), { value: change.read() as Dataset | undefined, revision });
      else this.emit('change');
    } catch (error) {
      skipNewer(error);
    }
  }
}

/** A dataset of a newer release is left out of lists; asking for it by name says why. */
function skipNewer(error: unknown): undefined {
  if (error instanceof NewerFormatError) return undefined;
  throw error;
}
