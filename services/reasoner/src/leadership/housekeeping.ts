import { Logger } from '@nestjs/common';
import { messageOf, type StampedWrite } from '#dataset';
import { Retention, Snapshots, Turns } from '#events';
import { pause } from '#platform';
import { RecordHistory } from '#records/server';
import { check, digestThread } from '../check/check.js';
import type { CheckReport } from '../check/findings.js';
import type { DatasetThread } from '../thread/dataset-thread.js';
import { sizeOf, type Decision } from '../worker/protocol.js';
import type { LeaderContext } from './leader-context.js';
import type { Replay } from './recover.js';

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
  private readonly jobs = new Turns();
  private isSnapshotQueued = false;

  /** @param allStored Resolves when every decision made so far is in the log. */
  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly allStored: () => Promise<void>,
    recovered: Replay,
    private lastWrite: StampedWrite,
    private readonly signal: AbortSignal,
  ) {
    const { bus, catalog, dataset } = context;
    this.snapshots = new Snapshots(bus, catalog, dataset);
    const history = new RecordHistory(bus, catalog, dataset);
    this.retention = new Retention(bus, dataset, this.snapshots, history, signal);
    this.snapshotBytes = recovered.snapshotBytes;
    this.logBytes = recovered.outcomeBytes + recovered.outcomes * OUTCOME_WEIGHT_BYTES;
    this.snapshotIfDue();
    void this.sweep();
  }

  noteOutcome({ body, lastWrite = this.lastWrite }: Decision): void {
    const bytes = sizeOf(body);
    this.lastWrite = lastWrite;
    this.logBytes += bytes + OUTCOME_WEIGHT_BYTES;
    this.snapshotIfDue(bytes / REPLAYED_BYTES_A_MILLISECOND);
  }

  /** Trims all that the idempotency window does not need. Two snapshots are kept, and both must be newer than what goes. */
  async compact(): Promise<void> {
    await this.renewSnapshots();
    await this.jobs.take(() => this.retention.apply(0, this.lastWrite.stamp));
  }

  renewSnapshots(): Promise<void> {
    return this.jobs.take(() => this.snapshot().then(() => this.snapshot()));
  }

  /** As a job, so that nothing that it reads is trimmed or replaced meanwhile. */
  check(): Promise<CheckReport> {
    const { context, thread, allStored, signal } = this;
    return this.jobs.take(() => check(context, signal, () => digestThread(context, thread, allStored)));
  }

  private snapshotIfDue(delayMs = 0): void {
    if (
      this.isSnapshotQueued ||
      this.logBytes < Math.max(this.context.config.snapshotAfter, this.snapshotBytes)
    )
      return;
    this.isSnapshotQueued = true;
    pause(delayMs, this.signal)
      .then(() => this.jobs.take(() => this.snapshot()))
      .catch((error: unknown) => this.warn('take a snapshot of', error))
      .finally(() => {
        this.isSnapshotQueued = false;
        if (!this.signal.aborted) this.snapshotIfDue();
      });
  }

  private async snapshot(): Promise<void> {
    this.logBytes = 0;
    const saved = await this.thread.withSnapshot(
      (position, chunks) => this.snapshots.save(position, chunks),
      this.allStored,
    );
    this.snapshotBytes = saved.bytes;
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
      await this.jobs
        .take(async () => {
          // Nothing is trimmed while a snapshot lacks a part, so such a one is replaced now.
          if (!(await this.snapshots.areWhole(await this.snapshots.list()))) await this.snapshot();
          await this.retention.apply(retention, this.lastWrite.stamp);
        })
        .catch((error: unknown) => this.warn('trim', error));
    }
  }

  private warn(action: string, error: unknown): void {
    if (!this.signal.aborted)
      logger.warn(`Could not ${action} ${this.context.dataset.name}: ${messageOf(error)}`);
  }
}
