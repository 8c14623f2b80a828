import { changeJson } from '#dataset';
import {
  followOutcomes,
  KeyValueBucket,
  logStream,
  persist,
  streamBounds,
  type Bus,
  type Dataset,
  type Outcome,
} from '#events/client';
import { commitOfJson, type Commit, type JsonCommit } from '../commit.js';
import { positionGone, RECREATED, shown, ValueError } from '../errors.js';
import { CALL, warnOfOptions } from '../option-checks.js';
import type { CallOptions } from '../options.js';
import { namedError } from './failures.js';
import { findDataset } from './find-dataset.js';

export interface ConsumerOptions extends CallOptions {
  /** Keeps the position in NATS under this name, so that the next run goes on from there. */
  readonly name?: string;
  /** Where to start if no position is kept: after this revision. By default, after the current one. */
  readonly since?: number;
  /** Start at `since` even if a position is kept. */
  readonly reset?: boolean;
}

interface Position {
  readonly datasetId: string;
  readonly revision: number;
}

const POSITIONS_BUCKET = 'COROLLARY_CONSUMERS';

/**
 * The commits of a dataset, in order and with no gap. A commit counts as handled once the loop asks for the next,
 * so one whose handling threw, or was cut short by a crash, comes again.
 */
export class Consumer implements AsyncIterable<Commit> {
  private readonly closing = new AbortController();

  private constructor(
    private readonly bus: Bus,
    private readonly dataset: Dataset,
    private handled: number,
    private readonly save: (revision: number) => Promise<void>,
  ) {}

  /** @internal */
  static async open(
    bus: Bus,
    datasetName: string,
    options: ConsumerOptions,
    closed: AbortSignal,
  ): Promise<Consumer> {
    // Each decides which commits are passed over.
    const starts = ['name', 'since', 'reset'];
    warnOfOptions(options, [...CALL, ...starts], starts);
    const { name, since, reset, signal } = options;
    if (name !== undefined && !/^[\w-]{1,64}$/.test(name))
      throw new ValueError(
        'invalid-name',
        `${shown(name)} can't name a consumer. Use 1 to 64 of A-Z, a-z, 0-9, _ and -.`,
      );
    if (since !== undefined && !(Number.isSafeInteger(since) && since >= 0))
      throw new ValueError('invalid-parameter', `"since" must be a revision, not ${shown(since)}.`);
    const dataset = await findDataset(bus, datasetName);
    const positions = name === undefined ? undefined : await KeyValueBucket.open(bus, POSITIONS_BUCKET);
    const key = `${dataset.name}.${name ?? ''}`;
    const kept = reset ? undefined : (await positions?.get<Position>(key))?.value;
    if (kept && kept.datasetId !== dataset.id) throw positionGone(RECREATED);

    const { first, last } = await streamBounds(bus, logStream(dataset), signal);
    const start = kept?.revision ?? since ?? last;
    if (start > last || start + 1 < first)
      throw positionGone(`The log goes on from revisions ${first - 1} to ${last}, not from ${start}.`);
    const save = async (revision: number): Promise<void> => {
      if (positions) await persist(() => positions.put(key, { datasetId: dataset.id, revision }));
    };
    if (!kept) await save(start);

    const consumer = new Consumer(bus, dataset, start, save);
    for (const each of [closed, signal]) {
      if (each?.aborted) consumer.close();
      each?.addEventListener('abort', () => consumer.close(), { signal: consumer.closing.signal });
    }
    return consumer;
  }

  /** The last revision that has been handled. */
  get revision(): number {
    return this.handled;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Commit> {
    const { bus, dataset } = this;
    const { signal } = this.closing;
    try {
      for await (const outcome of followOutcomes(bus, dataset, { after: this.handled, signal })) {
        if (outcome.isCommit) yield await commitOf(outcome);
        this.handled = outcome.message.sequence;
        await this.save(this.handled);
      }
    } catch (error) {
      if (!signal.aborted) throw namedError(error, dataset.name);
    }
  }

  /** Ends the loop, after the commit at hand. */
  close(): void {
    this.closing.abort();
  }
}

async function commitOf(outcome: Outcome): Promise<Commit> {
  let json = '';
  for await (const piece of changeJson(() => outcome.body())) json += piece;
  return commitOfJson(JSON.parse(json) as JsonCommit);
}
