import { isDeepStrictEqual } from 'node:util';
import { Logger } from '@nestjs/common';
import { DatasetState, unionOf, type CommitReplay, type OutcomePlace } from '#dataset';
import {
  checkedLogBounds,
  loadNewestSnapshot,
  logBounds,
  Outcome,
  Processing,
  streamInfo,
  writeStream,
  type Bus,
  type Catalog,
  type Dataset,
  type Message,
  type StreamBounds,
} from '#events';
import { LiveQueries, type LiveLimits } from '#live';
import { pause } from '#platform';
import { CorollaryError, type ByteSource } from '#rdf';

const SETTLING_MS = 10_000;

const logger = new Logger('replica');

interface Waiter {
  readonly sequence: number;
  settle(error?: Error): void;
}

/** A copy of one dataset in memory, which the outcomes of its log are applied to. Commits bring their deductions. */
export class Replica {
  /** Each is called after a commit that changes the dataset's functions. */
  readonly functionListeners = new Set<() => void>();
  readonly closing = new AbortController();

  private state: DatasetState | undefined;
  /** Of the last outcome that the state has. */
  private stamp: number | undefined;
  /** The last write that was in its stream when the state was loaded, for a little while. */
  private awaitedWrite = 0;
  private live: LiveQueries | undefined;
  private readonly waiters = new Set<Waiter>();
  private readonly startedAt = Date.now();

  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    readonly dataset: Dataset,
    private readonly liveLimits: LiveLimits,
  ) {}

  /** The state as far as it has come, however far behind. */
  get loaded(): DatasetState | undefined {
    return this.state;
  }

  /** A strong read: the state has every commit that was acknowledged before the call. */
  async current(signal: AbortSignal): Promise<DatasetState> {
    const { last } = await this.logBounds(signal);
    while (!this.state || this.state.position.sequence < last || this.isSettling)
      await this.progress(last, signal);
    return this.state;
  }

  /** For the state that `current` has just given, unless the replica has moved on to another. */
  liveQueries(state: DatasetState): LiveQueries {
    this.closing.signal.throwIfAborted();
    if (state === this.state)
      return (this.live ??= new LiveQueries(state.store, state.position.revision, this.liveLimits));
    throw new CorollaryError(
      'unavailable',
      'service-unavailable',
      'The replica is loading a snapshot. Try again.',
    );
  }

  /** How many outcomes of the log it has not applied. */
  async lag(signal: AbortSignal): Promise<number> {
    const { last } = await this.logBounds(signal);
    return Math.max(0, last - (this.state?.position.sequence ?? 0));
  }

  async apply(message: Message): Promise<void> {
    const { state } = this;
    if (!state) throw new Error('An outcome came before the replica was loaded.');
    const outcome = new Outcome(this.bus, this.dataset, message);
    const place = outcome.place(state.position);
    // History that is replayed at start belongs to traces that ended long ago.
    const processing = message.time >= this.startedAt ? new Processing(message) : undefined;
    try {
      if (outcome.isCommit)
        await replay(state, outcome.body(), (commit) => this.finish(state, commit, place));
      else state.rejected(place);
    } finally {
      processing?.span.end();
    }
    this.stamp = message.stamp;
    this.wake(place.sequence);
  }

  /** Loads the newest snapshot if there is no state yet, and says where in the log to go on. */
  async resume(): Promise<{ after: number; stamp?: number }> {
    const { sequence: after } = (this.state ??= await this.load()).position;
    this.wake(after);
    return { after, stamp: this.stamp };
  }

  /** Drops a state that the log no longer goes on from. Queries in progress keep it. */
  forget(): void {
    this.live?.close();
    this.state = this.live = this.stamp = undefined;
  }

  /** Fails the reads that wait for the replica to catch up. */
  failReads(reason: Error): void {
    for (const waiter of this.waiters) waiter.settle(reason);
  }

  close(reason: Error): void {
    this.closing.abort(reason);
    this.live?.close();
    this.failReads(reason);
  }

  private get isSettling(): boolean {
    return (this.state?.position.writeSequence ?? 0) < this.awaitedWrite;
  }

  private logBounds(signal: AbortSignal): Promise<StreamBounds> {
    return logBounds(this.bus, this.catalog, this.dataset, {
      signal,
      reached: this.state?.position.sequence,
    });
  }

  private finish(state: DatasetState, commit: CommitReplay, place: OutcomePlace): void {
    if (!this.live) return commit.finish(place);
    const { settings, functions } = state.definition;
    this.live.commit(place.sequence, () => {
      commit.finish(place);
      const now = state.definition.settings;
      return now !== settings && !isDeepStrictEqual(unionOf(now), unionOf(settings));
    });
    if (state.definition.functions !== functions) for (const listener of this.functionListeners) listener();
  }

  private async load(): Promise<DatasetState> {
    const { bus, catalog, dataset } = this;
    await checkedLogBounds(bus, catalog, dataset);
    let state = new DatasetState(this.dataset.settings);
    await loadNewestSnapshot(bus, catalog, dataset, {
      reset: () => void (state = new DatasetState(this.dataset.settings)),
      load: (commit, position) => replay(state, commit, (replaying) => replaying.finish(position)),
      warn: (message) => logger.warn(message),
    });
    await checkedLogBounds(bus, catalog, dataset, state.position.sequence);
    await this.awaitBacklog();
    return state;
  }

  /**
   * A damaged log may have lost its newest outcomes before any note of them was made. Their writes then look undecided,
   * and the reasoner decides them again. The first reads wait a little for that, so as not to miss acknowledged writes.
   */
  private async awaitBacklog(): Promise<void> {
    const writes = await streamInfo(this.bus, writeStream(this.dataset), { patienceMs: 0 }).catch(
      () => undefined,
    );
    const awaited = (this.awaitedWrite = writes?.state.last_seq ?? 0);
    void pause(SETTLING_MS, this.closing.signal).then(() => {
      if (this.awaitedWrite !== awaited) return;
      this.awaitedWrite = 0;
      this.wake(this.state?.position.sequence ?? -1);
    });
  }

  private wake(reached: number): void {
    for (const waiter of this.waiters) if (waiter.sequence <= reached) waiter.settle();
  }

  private progress(sequence: number, signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    this.closing.signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const abort = (): void => waiter.settle(signal.reason as Error);
      const waiter: Waiter = {
        sequence,
        settle: (error) => {
          this.waiters.delete(waiter);
          signal.removeEventListener('abort', abort);
          if (error) reject(error);
          else resolve();
        },
      };
      this.waiters.add(waiter);
      signal.addEventListener('abort', abort);
    });
  }
}

async function replay(
  state: DatasetState,
  commit: ByteSource,
  finish: (replaying: CommitReplay) => void,
): Promise<void> {
  try {
    const replaying = state.replay();
    for await (const chunk of commit) replaying.push(chunk);
    finish(replaying);
  } catch (error) {
    state.store.rollback();
    throw error;
  }
}
