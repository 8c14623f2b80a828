import { problem, ProblemError } from '#dataset';
import {
  persist,
  STORAGE_FULL,
  streamBounds,
  writeStream,
  type Bus,
  type OutcomeWatcher,
  type PublishedWrite,
} from '#events';
import { freeBytes, variableOf, type Config } from '#platform';

/** Other publishers add to the backlog too, and this is how often we look. */
const RECOUNT_MS = 250;

/** Keeps count of a dataset's backlog, so that a reasoner that falls behind slows its publishers down. */
export class DatasetWrites {
  private lastPublished = 0;
  private publishing = 0;
  private isDiskFull = false;
  private countedAt = -Infinity;

  constructor(
    private readonly bus: Bus,
    readonly watcher: OutcomeWatcher,
  ) {
    // A server may come back without the writes that it had acknowledged last, and they would be waited for in vain.
    const end = (): Promise<number> =>
      persist(() => this.streamEnd(), { signal: watcher.stopped, patienceMs: Infinity });
    const listener = (): void => void watcher.dropLostWrites(end).catch(() => undefined);
    bus.disconnectListeners.add(listener);
    watcher.stopped.addEventListener('abort', () => bus.disconnectListeners.delete(listener));
  }

  /** Runs `publish`, unless the backlog or the disk is full. */
  async admit(
    { maxBacklog, natsFolder, minFreeDisk }: Config,
    publish: () => Promise<PublishedWrite>,
  ): Promise<PublishedWrite> {
    if (performance.now() - this.countedAt > RECOUNT_MS) {
      this.countedAt = performance.now();
      // NATS does not answer a publish that meets a full disk, so the refusal has to come from here.
      this.isDiskFull = natsFolder !== undefined && freeBytes(natsFolder) < minFreeDisk;
      this.lastPublished = await this.streamEnd();
    }
    if (this.isDiskFull) throw new ProblemError(STORAGE_FULL);
    const backlog = this.lastPublished - this.watcher.writeSequence + this.publishing;
    if (backlog >= maxBacklog) {
      const detail = `${backlog} writes are waiting for the reasoner. Try again shortly, or raise ${variableOf('maxBacklog')}.`;
      throw new ProblemError(problem(429, 'backlog-full', detail), { 'Retry-After': '1' });
    }
    this.publishing++;
    try {
      const published = await publish();
      this.lastPublished = Math.max(this.lastPublished, published.sequence);
      return published;
    } finally {
      this.publishing--;
    }
  }

  private async streamEnd(): Promise<number> {
    return (await streamBounds(this.bus, writeStream(this.watcher.dataset))).last;
  }
}
