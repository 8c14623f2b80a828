import type { Problem, StampedWrite } from '#dataset';
import {
  followOutcomes,
  Header,
  logStream,
  searchStream,
  streamBounds,
  writeIdOf,
  writeRepeated,
  type Message,
} from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';

/**
 * JetStream forgets the ids of the writes that it loses, and would take a retry of one as new. So for one idempotency
 * window after a loss, the leader remembers the ids that the log has.
 */
export class RepeatGuard {
  private readonly firsts = new Map<string, { revision: number; until: number }>();
  private until = 0;

  /** @param hasHoles Whether the write stream lacks messages between its first and its last. */
  async load(
    { bus, catalog, dataset }: LeaderContext,
    hasHoles: boolean,
    decided: StampedWrite,
    signal: AbortSignal,
  ): Promise<void> {
    const windowMs = dataset.idempotencySeconds * 1000;
    // A retry may have waited in the stream for any time, so the window counts back from the last decided write.
    const since = decided.stamp / 1000 - windowMs;
    const loss = await catalog.notes.read(dataset, 'loss');
    if (!hasHoles && !(loss && loss.stamp / 1000 >= since)) return;
    const bounds = await streamBounds(bus, logStream(dataset));
    const after = (await searchStream(bus, logStream(dataset).name, bounds, ({ time }) => time >= since)) - 1;
    const range = { after, until: bounds.last, headersOnly: true, signal, onGap: () => undefined };
    for await (const outcome of followOutcomes(bus, dataset, range)) {
      const { message } = outcome;
      const id = message.header(Header.writeId);
      const storedAt = (outcome.place({ writeSequence: 0 }).lastWrite?.stamp ?? message.stamp) / 1000;
      if (id === undefined || outcome.isUnprompted || (this.firsts.get(id)?.until ?? 0) > storedAt) continue;
      this.firsts.set(id, { revision: message.sequence, until: storedAt + windowMs });
      this.until = Math.max(this.until, storedAt + windowMs);
    }
    signal.throwIfAborted();
  }

  refusalOf(write: Message): Problem | undefined {
    if (this.firsts.size === 0) return undefined;
    if (write.time > this.until) this.firsts.clear();
    const first =
      write.header(Header.messageId) === undefined ? undefined : this.firsts.get(writeIdOf(write));
    return first && write.time < first.until ? writeRepeated(first.revision).problem : undefined;
  }
}
