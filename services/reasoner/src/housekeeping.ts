import { messageOf, Retention, Snapshots } from '#events';
import { pause } from '#platform';
import { Logger } from '@nestjs/common';
import type { DatasetThread } from './dataset-thread.js';
import type { LeaderContext } from './leader-context.js';
import type { Recovered } from './recover.js';

/** Replaying one outcome costs about as much as replaying this many bytes of a large one. */
const OUTCOME_WEIGHT_BYTES = 4096;
/** A snapshot waits until slow replicas have read the commit that made it due, so as not to compete with them. */
const REPLAYED_BYTES_A_MILLISECOND = 16 * 1024;
const MIN_SWEEP_SECONDS = 1;
const MAX_SWEEP_SECONDS = 600;
const SWEEPS_PER_RETENTION = 4;

const logger = new Logger('housekeeping');

/**
 * Takes snapshots and applies retention, one job at a time, beside the writes. A snapshot is due when the log
 * after the last one would take as long to replay as that one takes to load. So a restart costs what the
 * dataset holds, whatever its history, and snapshots cost a bounded share of the writing.
 */
export class Housekeeping {
  private readonly snapshots: Snapshots;
  private readonly retention: Retention;
  private snapshotBytes: number;
  private logBytes: number;
  private jobs: Promise<unknown> = Promise.resolve();
  private isSnapshotQueued = false;

  /** @param allStored Resolves when every decision made so far is in the log. */
  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly allStored: () => Promise<void>,
    recovered: Recovered,
    private readonly signal: AbortSignal,
  ) {
    const { bus, catalog, dataset } = context;
    this.snapshots = new Snapshots(bus, catalog, dataset);
    this.retention = new Retention(bus, dataset, this.snapshots, signal);
    this.snapshotBytes = recovered.snapshotBytes;
    this.logBytes = recovered.outcomeBytes + recovered.outcomes * OUTCOME_WEIGHT_BYTES;
    this.snapshotIfDue();
    void this.sweep();
  }

  noteOutcome(bytes: number): void {
    this.logBytes += bytes + OUTCOME_WEIGHT_BYTES;
    this.snapshotIfDue(bytes / REPLAYED_BYTES_A_MILLISECOND);
  }

  /** Lets go of everything that the idempotency window does not need. Both snapshots must pass what goes. */
  compact(): Promise<void> {
    return this.enqueue(async () => {
      await this.snapshot();
      await this.snapshot();
      await this.retention.apply(0);
    });
  }

  private snapshotIfDue(delayMs = 0): void {
    if (
      this.isSnapshotQueued ||
      this.logBytes < Math.max(this.context.config.snapshotAfter, this.snapshotBytes)
    )
      return;
    this.isSnapshotQueued = true;
    pause(delayMs, this.signal)
      .then(() => this.enqueue(() => this.snapshot()))
      .catch((error: unknown) => this.warn('take a snapshot of', error))
      .finally(() => {
        this.isSnapshotQueued = false;
        if (!this.signal.aborted) this.snapshotIfDue();
      });
  }

  private async snapshot(): Promise<void> {
    const { thread } = this;
    this.logBytes = 0;
    async function* chunks(): AsyncGenerator<Uint8Array> {
      for (
        let step = await thread.call('continueSnapshot');
        step;
        step = await thread.call('continueSnapshot')
      )
        yield* step.body;
    }
    try {
      const [position] = await Promise.all([thread.call('beginSnapshot'), this.allStored()]);
      this.snapshotBytes = (await this.snapshots.save(position, chunks())).bytes;
    } finally {
      await thread.call('endSnapshot');
    }
  }

  private async sweep(): Promise<void> {
    const { retention } = this.context.config;
    const seconds = Math.min(
      MAX_SWEEP_SECONDS,
      Math.max(MIN_SWEEP_SECONDS, retention / SWEEPS_PER_RETENTION),
    );
    while (true) {
      await pause(seconds * 1000, this.signal);
      if (this.signal.aborted) return;
      await this.enqueue(() => this.retention.apply(retention)).catch((error: unknown) =>
        this.warn('trim', error),
      );
    }
  }

  private enqueue(job: () => Promise<void>): Promise<void> {
    const result = this.jobs.then(job);
    this.jobs = result.catch(() => undefined);
    return result;
  }

  private warn(action: string, error: unknown): void {
    if (!this.signal.aborted)
      logger.warn(`Could not ${action} ${this.context.dataset.name}: ${messageOf(error)}`);
  }
}
