import type { Dataset } from '../catalog/dataset.js';
import type { Bus } from '../connection/bus.js';
import { Waiters } from '../connection/waiters.js';
import { StreamGapError } from '../storage/follow.js';
import { OutcomeLookup, writeLost, type WriteReference } from './outcome-lookup.js';
import { followOutcomes, logEnd, type Outcome } from './outcomes.js';

/** An outcome can arrive before the acknowledgement of its write does, so the last few are kept. */
const RECENT_OUTCOMES = 256;
/** After so many outcomes in a row that nobody here waited for, starting again is cheaper than following on. */
const UNWANTED_OUTCOMES = 500;

/** Follows a log's headers, and hands each outcome to whoever waits for it. */
export class OutcomeWatcher {
  private readonly recent = new Map<number, Outcome>();
  private readonly waiters = new Waiters<Outcome | undefined>();
  private readonly lookup: OutcomeLookup;
  private readonly closing = new AbortController();
  private users = 0;
  private unwanted = 0;

  private constructor(
    private readonly bus: Bus,
    readonly dataset: Dataset,
    /** The last write that has an outcome. */
    public writeSequence: number,
  ) {
    this.lookup = new OutcomeLookup(bus, dataset);
    this.stopped.addEventListener('abort', () => this.waiters.failAll(this.stopped.reason as Error));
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
    return this.lookup.confirm(write, await this.firstFor(write.sequence, signal), signal);
  }

  /** Of the writes that are waited for now, fails those that turn out to lie past the write stream's end. */
  async dropLostWrites(streamEnd: () => Promise<number>): Promise<void> {
    const waited = Array.from(this.waiters.bySequence, ([sequence, all]) => [sequence, [...all]] as const);
    const last = waited.length > 0 ? await streamEnd() : Infinity;
    for (const [sequence, waiters] of waited.filter(([sequence]) => sequence > last)) {
      const lost = Promise.reject(writeLost(sequence));
      // Its waiters may have left meanwhile.
      lost.catch(() => undefined);
      for (const waiter of waiters) waiter(lost);
    }
  }

  /** Whoever still waits gets the reason. */
  close(reason?: Error): void {
    this.closing.abort(reason);
  }

  /** The first outcome that names a write's sequence. */
  private async firstFor(writeSequence: number, signal: AbortSignal): Promise<Outcome | undefined> {
    if (writeSequence <= this.writeSequence)
      return this.recent.get(writeSequence) ?? this.lookup.first(writeSequence);
    signal.throwIfAborted();
    this.stopped.throwIfAborted();
    return this.waiters.wait(writeSequence, signal);
  }

  private async run(after: number): Promise<void> {
    const { bus, dataset } = this;
    while (!this.stopped.aborted) {
      try {
        const range = { after, headersOnly: true, signal: this.stopped };
        for await (const outcome of followOutcomes(bus, dataset, range)) this.hear(outcome);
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
    this.waiters.settle(writeSequence, outcome);
    if (this.users === 0 && ++this.unwanted > UNWANTED_OUTCOMES) this.close();
  }

  /** The outcomes up to this write will not come by, so they are looked up. */
  private skipTo(writeSequence: number): void {
    this.writeSequence = writeSequence;
    this.waiters.settleUpTo(writeSequence, (sequence) => this.lookup.first(sequence));
  }
}
