import type { Dataset } from '../catalog/dataset.js';
import type { Bus } from '../connection/bus.js';
import { StreamGapError } from '../storage/follow.js';
import { findOutcome, outcomeOfWrite, writeLost, type WriteReference } from './outcome-lookup.js';
import { followOutcomes, logEnd, type Outcome } from './outcomes.js';

/** An outcome can arrive before the acknowledgement of its write does, so the last few are kept. */
const RECENT_OUTCOMES = 256;
/** After so many outcomes in a row that nobody here waited for, starting again is cheaper than following on. */
const UNWANTED_OUTCOMES = 500;

type Waiter = (result: { outcome: Outcome | Promise<Outcome | undefined> } | { error: Error }) => void;

/** Follows a log's headers, and hands each outcome to whoever waits for it. */
export class OutcomeWatcher {
  private readonly recent = new Map<number, Outcome>();
  private readonly waiting = new Map<number, Set<Waiter>>();
  private readonly closing = new AbortController();
  private users = 0;
  private unwanted = 0;

  private constructor(
    private readonly bus: Bus,
    readonly dataset: Dataset,
    /** The last write that has an outcome. */
    public writeSequence: number,
  ) {
    this.stopped.addEventListener('abort', () => this.failAll(this.stopped.reason as Error));
  }

  static async start(bus: Bus, dataset: Dataset): Promise<OutcomeWatcher> {
    const { sequence, writeSequence } = await logEnd(bus, dataset);
    const watcher = new OutcomeWatcher(bus, dataset, writeSequence);
    watcher.run(sequence).catch((error: unknown) => watcher.closing.abort(error));
    return watcher;
  }

  /** Aborted, with the reason, once the watcher follows the log no longer. */
  get stopped(): AbortSignal {
    return this.closing.signal;
  }

  /** Keeps the watcher following while `work` runs. */
  async use<T>(work: () => Promise<T>): Promise<T> {
    this.users++;
    try {
      return await work();
    } finally {
      this.users--;
      this.unwanted = 0;
    }
  }

  /** Resolves to nothing where the outcome was trimmed from the log. */
  async outcomeOf(write: WriteReference, signal: AbortSignal): Promise<Outcome | undefined> {
    return outcomeOfWrite(this.bus, this.dataset, write, await this.firstFor(write.sequence, signal), signal);
  }

  /** Of the writes that are waited for now, fails those that turn out to lie past the write stream's end. */
  async dropLostWrites(streamEnd: () => Promise<number>): Promise<void> {
    const waited = Array.from(this.waiting, ([sequence, waiters]) => ({ sequence, waiters: [...waiters] }));
    const last = waited.length > 0 ? await streamEnd() : Infinity;
    for (const { sequence, waiters } of waited)
      if (sequence > last) for (const waiter of waiters) waiter({ error: writeLost(sequence) });
  }

  /** Whoever still waits gets the reason. */
  close(reason?: Error): void {
    this.closing.abort(reason);
  }

  /** The first outcome that names a write's sequence. */
  private async firstFor(writeSequence: number, signal: AbortSignal): Promise<Outcome | undefined> {
    if (writeSequence <= this.writeSequence) {
      return this.recent.get(writeSequence) ?? findOutcome(this.bus, this.dataset, writeSequence);
    }
    signal.throwIfAborted();
    this.stopped.throwIfAborted();
    const waiters = this.waiting.get(writeSequence) ?? new Set();
    this.waiting.set(writeSequence, waiters);
    return new Promise((resolve, reject) => {
      const abort = (): void => waiter({ error: signal.reason as Error });
      const waiter: Waiter = (result) => {
        signal.removeEventListener('abort', abort);
        if (waiters.delete(waiter) && waiters.size === 0) this.waiting.delete(writeSequence);
        if ('outcome' in result) resolve(result.outcome);
        else reject(result.error);
      };
      waiters.add(waiter);
      signal.addEventListener('abort', abort);
    });
  }

  private async run(after: number): Promise<void> {
    const { bus, dataset } = this;
    while (!this.stopped.aborted) {
      try {
        for await (const outcome of followOutcomes(bus, dataset, {
          after,
          headersOnly: true,
          signal: this.stopped,
        }))
          this.hear(outcome);
      } catch (error) {
        if (!(error instanceof StreamGapError)) throw error;
        const end = await logEnd(bus, dataset);
        this.recent.clear();
        this.skipTo(end.writeSequence);
        after = end.sequence;
      }
    }
  }

  private hear(outcome: Outcome): void {
    const { writeSequence } = outcome.place(this);
    if (writeSequence <= this.writeSequence) return;
    if (writeSequence > this.writeSequence + 1) this.skipTo(writeSequence - 1);
    this.writeSequence = writeSequence;
    this.recent.set(writeSequence, outcome);
    this.recent.delete(writeSequence - RECENT_OUTCOMES);
    for (const waiter of this.waiting.get(writeSequence) ?? []) waiter({ outcome });
    if (this.users === 0 && ++this.unwanted > UNWANTED_OUTCOMES) this.close();
  }

  /** The outcomes up to this write will not come by, so they are looked up. */
  private skipTo(writeSequence: number): void {
    this.writeSequence = writeSequence;
    for (const [sequence, waiters] of this.waiting) {
      if (sequence > writeSequence) continue;
      const outcome = findOutcome(this.bus, this.dataset, sequence);
      for (const waiter of waiters) waiter({ outcome });
    }
  }

  private failAll(error: Error): void {
    for (const waiters of this.waiting.values()) for (const waiter of waiters) waiter({ error });
  }
}
