import {
  DatasetState,
  loadNewestSnapshot,
  logStream,
  messageOf,
  streamBounds,
  StreamGapError,
  StreamGoneError,
  follow,
  Outcome,
  Processing,
  type Bus,
  type Catalog,
  type Dataset,
  type JetStreamTransport,
  type LogPosition,
  type Message,
  type OutcomePlace,
} from '#events';
import { keepRunning } from '#platform';
import { CorollaryError, type ByteSource } from '#rdf';
import { Logger } from '@nestjs/common';

const logger = new Logger('replica');

interface Waiter {
  readonly sequence: number;
  settle(error?: Error): void;
}

/** A copy of one dataset that follows its log. It runs no rules: commits bring their deductions. */
export class Replica {
  private state: DatasetState | undefined;
  private readonly waiters = new Set<Waiter>();
  private readonly startedAt = Date.now();
  private readonly closing = new AbortController();

  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly transport: JetStreamTransport,
    readonly dataset: Dataset,
  ) {
    void keepRunning(
      () => this.followLog(),
      (error) => this.report(error),
      this.closing.signal,
    );
  }

  /** The state as far as it has come, however far behind. */
  get loaded(): DatasetState | undefined {
    return this.state;
  }

  /** A strong read: the state has every commit that was acknowledged before the call. */
  async current(signal: AbortSignal): Promise<DatasetState> {
    const { last } = await streamBounds(this.bus, logStream(this.dataset), signal);
    while (!this.state || this.state.position.sequence < last) await this.progress(last, signal);
    return this.state;
  }

  /** How many outcomes of the log it has not applied. */
  async lag(signal: AbortSignal): Promise<number> {
    const { last } = await streamBounds(this.bus, logStream(this.dataset), signal);
    return Math.max(0, last - (this.state?.position.sequence ?? 0));
  }

  async apply(message: Message): Promise<void> {
    const { state } = this;
    if (!state) throw new Error('An outcome came before the replica was loaded.');
    const outcome = new Outcome(this.bus, this.dataset, message);
    const place = outcome.place(state.position.writeSequence);
    // History that is replayed at start belongs to traces that ended long ago.
    const processing = message.time >= this.startedAt ? new Processing(message) : undefined;
    try {
      if (outcome.isCommit) await replay(state, outcome.body(), place);
      else state.rejected(place);
    } finally {
      processing?.span.end();
    }
    this.wake(place.sequence);
  }

  close(reason: Error): void {
    this.closing.abort(reason);
    for (const waiter of this.waiters) waiter.settle(reason);
  }

  private async followLog(): Promise<void> {
    const { bus, dataset } = this;
    const { signal } = this.closing;
    const { sequence: after } = (this.state ??= await this.load()).position;
    this.wake(after);
    await this.transport.dispatch(follow(bus, { stream: logStream(dataset), after, signal }), this);
  }

  private async load(): Promise<DatasetState> {
    let state = new DatasetState(this.dataset.settings);
    await loadNewestSnapshot(this.bus, this.catalog, this.dataset, {
      reset: () => void (state = new DatasetState(this.dataset.settings)),
      load: (commit, position) => replay(state, commit, position),
      warn: (message) => logger.warn(message),
    });
    return state;
  }

  private report(error: unknown): void {
    // The log was trimmed past this replica. Queries in progress keep the old state.
    if (error instanceof StreamGapError) this.state = undefined;
    if (!(error instanceof StreamGoneError))
      logger.warn(`Could not follow ${this.dataset.name}: ${messageOf(error)}`);
    if (error instanceof StreamGoneError || error instanceof CorollaryError) {
      const failure =
        error instanceof CorollaryError
          ? new CorollaryError('unavailable', error.code, error.message)
          : error;
      for (const waiter of this.waiters) waiter.settle(failure);
    }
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
  place: OutcomePlace | LogPosition,
): Promise<void> {
  try {
    const replaying = state.replay();
    for await (const chunk of commit) replaying.push(chunk);
    replaying.finish(place);
  } catch (error) {
    state.store.rollback();
    throw error;
  }
}
