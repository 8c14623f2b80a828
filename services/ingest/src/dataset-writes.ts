import {
  problem,
  ProblemError,
  STORAGE_FULL,
  streamBounds,
  writeStream,
  type Bus,
  type OutcomeWatcher,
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
  ) {}

  /** Runs `publish`, which gives the write's sequence, unless the backlog or the disk is full. */
  async admit(
    { maxBacklog, natsFolder, minFreeDisk }: Config,
    publish: () => Promise<number>,
  ): Promise<number> {
    if (performance.now() - this.countedAt > RECOUNT_MS) {
      this.countedAt = performance.now();
      // NATS does not answer a publish that meets a full disk, so the refusal has to come from here.
      this.isDiskFull = natsFolder !== undefined && freeBytes(natsFolder) < minFreeDisk;
      this.published((await streamBounds(this.bus, writeStream(this.watcher.dataset))).last);
    }
    if (this.isDiskFull) throw new ProblemError(STORAGE_FULL);
    const backlog = this.lastPublished - this.watcher.writeSequence + this.publishing;
    if (backlog >= maxBacklog) {
      const detail = `${backlog} writes are waiting for the reasoner. Try again shortly, or raise ${variableOf('maxBacklog')}.`;
      throw new ProblemError(problem(429, 'backlog-full', detail), { 'Retry-After': '1' });
    }
    this.publishing++;
    try {
      return this.published(await publish());
    } finally {
      this.publishing--;
    }
  }

  private published(sequence: number): number {
    this.lastPublished = Math.max(this.lastPublished, sequence);
    return sequence;
  }
}
