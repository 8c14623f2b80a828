import { CorollaryError } from '#rdf';
import type { LiveEvent } from './live-events.js';

/** How much may wait behind the next event before a reader counts as too slow. */
const MAX_WAITING_BYTES = 16 * 2 ** 20;

/** One reader's events from a live query. Reading throws if the query fails, and ends if it is closed. */
export class Subscription implements AsyncIterable<LiveEvent> {
  /** Resolves when the first events can be read, and rejects if the query fails before that. */
  readonly ready: Promise<void>;
  /** Called when it is given up for falling behind, since its reader may be stuck elsewhere. */
  onDropped: (() => void) | undefined;

  private readonly waiting = new Set<LiveEvent>();
  private waitingBytes = 0;
  private ending: { readonly error?: unknown } | undefined;
  private wake: (() => void) | undefined;
  private settleReady: { resolve(): void; reject(error: unknown): void } | undefined;

  /** @param variables Without their question marks. */
  constructor(
    readonly variables: string[],
    private readonly onEnd: () => void,
  ) {
    this.ready = new Promise((resolve, reject) => (this.settleReady = { resolve, reject }));
    this.ready.catch(() => undefined);
  }

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  start(events: readonly LiveEvent[]): void {
    for (const event of events) this.push(event);
    this.settleReady?.resolve();
  }

  push(event: LiveEvent): void {
    if (this.ending) return;
    const { value: next } = this.waiting.values().next();
    if (this.waitingBytes - (next?.bytes ?? 0) > MAX_WAITING_BYTES) return this.drop();
    this.waiting.add(event);
    this.waitingBytes += event.bytes;
    this.wake?.();
  }

  /** The events that wait can still be read. */
  end(error?: unknown): void {
    if (this.ending) return;
    this.ending = { error };
    if (error === undefined) this.settleReady?.resolve();
    else this.settleReady?.reject(error);
    this.wake?.();
    this.onEnd();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<LiveEvent> {
    try {
      for (;;) {
        for (const event of this.waiting) {
          this.waiting.delete(event);
          this.waitingBytes -= event.bytes;
          yield event;
        }
        if (this.ending?.error !== undefined) throw this.ending.error as Error;
        if (this.ending) return;
        await new Promise<void>((resolve) => (this.wake = resolve));
      }
    } finally {
      this.end();
    }
  }

  private drop(): void {
    this.waiting.clear();
    const message = 'The changes to a live query were not read as fast as they came. Subscribe again.';
    this.end(new CorollaryError('unavailable', 'slow-subscriber', message));
    this.onDropped?.();
  }
}
