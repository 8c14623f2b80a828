/**
 * The list of datasets, shared by every service.
 *
 * A dataset's entry is written before its streams are made and removed after they are deleted, with the
 * states `creating` and `deleting` in between. Whoever finds such a state can finish the job, so a crash
 * leaves no half dataset. A creation that NATS refuses turns into a deletion, and a deletion has happened once its
 * state is written.
 */
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { NewerFormatError } from '#dataset';
import { CorollaryError } from '#rdf';
import {
  explainRefusal,
  isOutOfStorage,
  isStreamMissing,
  isTransient,
  persist,
} from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { Bucket, checkDatasetName, isDatasetName, Stream } from '../connection/names.js';
import { StreamRewoundError } from '../storage/follow.js';
import { KeyValueBucket, type Entry } from '../storage/key-value-bucket.js';
import { StreamGoneError } from '../storage/streams.js';
import { streamLost } from './damage.js';
import { DatasetNotes } from './dataset-notes.js';
import { createStreams, deleteStreams, entryKey, type Dataset } from './dataset.js';
import { entryFromLog, type Guesses } from './lost-entry.js';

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

export function isServing({ state }: Dataset): boolean {
  return state === 'active' || state === 'offline';
}

/** Emits `change` for any entry but a dataset's mark or damage. */
export class Catalog extends EventEmitter<{ change: [] }> {
  readonly notes: DatasetNotes;
  /** As last seen. A removed dataset keeps its revision, so that an older read can't bring it back. */
  private readonly seen = new Map<string, Entry<Dataset | undefined>>();
  private readonly closing = new AbortController();

  private constructor(
    private readonly bus: Bus,
    readonly entries: KeyValueBucket,
  ) {
    super();
    this.notes = new DatasetNotes(entries);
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
    }
    const dataset = await this.getActive(name, { fresh: true });
    return work(dataset).catch(async (error: unknown) => {
      throw await this.explainGone(dataset, error);
    });
  }

  /** A stream that is gone is damage, unless its dataset has gone too. Any other error stays as it is. */
  async explainGone(dataset: Dataset, error: unknown): Promise<unknown> {
    if (!(error instanceof StreamGoneError) && !isStreamMissing(error)) return error;
    const current = (await this.read(dataset.name))?.value;
    if (current?.id !== dataset.id || !isServing(current))
      return new StreamGoneError(Stream.log(dataset.name));
    return streamLost(
      dataset,
      error instanceof StreamGoneError ? error.stream : `of ${dataset.name} that this needs`,
    );
  }

  /** Lists a dataset again whose log is there, but whose entry is gone or names an earlier one. */
  async reclaim(name: string, guesses: Guesses): Promise<{ isGuessed: boolean } | undefined> {
    const found = await entryFromLog(this.bus, checkDatasetName(name), guesses);
    const entry = await this.read(name);
    if (!found || entry?.value.id === found.dataset.id || (entry && !isServing(entry.value)))
      return undefined;
    await persist(() => this.entries.swap(PREFIX + name, found.dataset, entry?.revision));
    return found;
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
    await persist(() => this.entries.swap(PREFIX + name, dataset, undefined)).catch((error: unknown) => {
      throw explainRefusal(error, `to create the dataset "${name}"`);
    });
    if ((await this.read(name))?.value.id !== dataset.id) {
      const message = `The dataset "${name}" already exists. Delete it first, or choose another name.`;
      throw new CorollaryError('conflict', 'dataset-exists', message);
    }
    try {
      await this.finishPending(name);
    } catch (error) {
      // The caller hears that it failed, so it must not appear later.
      await this.abandon(dataset).catch(() => undefined);
      throw error;
    }
    return this.get(name);
  }

  async setState(name: string, state: 'active' | 'offline' | 'deleting'): Promise<void> {
    let entry = isDatasetName(name) ? await this.read(name) : undefined;
    if (!entry || !isServing(entry.value)) throw unknownDataset(name);
    const { id } = entry.value;
    // Reading again also shows a swap whose acknowledgement was lost.
    while (entry?.value.id === id && isServing(entry.value) && entry.value.state !== state) {
      await this.changeState(entry, state);
      entry = await this.read(name);
    }
    if (state !== 'deleting' && (entry?.value.id !== id || !isServing(entry.value)))
      throw unknownDataset(name);
  }

  /** Completes a creation or a deletion that has begun. Throws, with nothing left, if NATS refuses the creation. */
  async finishPending(name: string): Promise<void> {
    for (let entry = await this.read(name); entry && !isServing(entry.value); entry = await this.read(name)) {
      const { value: dataset, revision } = entry;
      if (dataset.state === 'deleting') {
        await deleteStreams(this.bus, dataset);
        await this.entries.erase(entryKey(dataset, '>'));
        await this.entries.remove(PREFIX + name, revision);
        continue;
      }
      try {
        await createStreams(this.bus, dataset);
        await persist(() => this.entries.swap(PREFIX + name, { ...dataset, state: 'active' }, revision));
      } catch (error) {
        if (!isTransient(error)) await this.abandon(dataset);
        throw explainRefusal(error, `to create the dataset "${name}"`);
      }
      // Someone faster may have finished the dataset and deleted it again.
      if ((await this.read(name))?.value.id !== dataset.id) await deleteStreams(this.bus, dataset);
    }
  }

  close(): void {
    this.closing.abort();
  }

  private async changeState({ value, revision }: Entry<Dataset>, state: Dataset['state']): Promise<void> {
    const swap = (from: number | undefined): Promise<unknown> =>
      persist(() => this.entries.swap(PREFIX + value.name, { ...value, state }, from));
    try {
      await swap(revision);
    } catch (error) {
      if (state !== 'deleting' || !isOutOfStorage(error)) throw error;
      // Deleting is the way out of a full account. Erasing takes no room, and the others hear once there is some.
      await this.entries.erase(PREFIX + value.name);
      await deleteStreams(this.bus, value);
      await swap(undefined).catch(() => undefined);
    }
  }

  /** Takes back a creation. */
  private async abandon(dataset: Dataset): Promise<void> {
    const entry = await this.read(dataset.name);
    if (entry?.value.id !== dataset.id || entry.value.state !== 'creating') return;
    await this.changeState(entry, 'deleting');
    await this.finishPending(dataset.name);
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
    if (known?.value && known.value.id !== entry.value?.id) this.notes.forget(known.value);
    this.seen.set(name, entry);
    this.emit('change');
  }

  private async watch(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      try {
        for await (const change of this.entries.watch(signal)) this.hear(change);
      } catch (error) {
        if (error instanceof StreamRewoundError) await this.forgetRevisions().catch(() => undefined);
        await delay(REWATCH_PAUSE_MS, undefined, { ref: false });
      }
    }
  }

  /** The bucket has gone backward, so a lower revision no longer means an older entry. */
  private async forgetRevisions(): Promise<void> {
    for (const [name, { value }] of this.seen) this.seen.set(name, { value, revision: 0 });
    for (const name of [...this.seen.keys()]) await this.read(name).catch(skipNewer);
  }

  private hear(change: { key: string; revision: number; read(): unknown }): void {
    const { key, revision } = change;
    try {
      if (key.startsWith(PREFIX))
        this.remember(key.slice(PREFIX.length), { value: change.read() as Dataset | undefined, revision });
      else if (!this.notes.hear(key, () => change.read())) this.emit('change');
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
