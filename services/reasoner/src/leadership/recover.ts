import { Logger } from '@nestjs/common';
import type { LogPosition, OutcomePlace } from '#dataset';
import {
  checkedLogBounds,
  DamageError,
  explainGap,
  followOutcomes,
  isUnreadable,
  loadNewestSnapshot,
  StreamGapError,
  whyUnreadable,
  type StoredSnapshot,
} from '#events';
import type { ByteSource } from '#rdf';
import { detached, type DatasetThread } from '../thread/dataset-thread.js';
import type { LeaderContext } from './leader-context.js';

const START: OutcomePlace = { sequence: 0, writeSequence: 0 };

const logger = new Logger('recovery');

/** Rebuilds a dataset on a thread, from a snapshot and the log after it. */
export class Replay {
  place = START;
  /** The size of the snapshot that was loaded, and of the outcomes replayed after it. */
  snapshotBytes = 0;
  outcomes = 0;
  outcomeBytes = 0;

  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly signal: AbortSignal,
  ) {}

  async reset(): Promise<void> {
    await this.thread.call('reset');
    [this.place, this.snapshotBytes, this.outcomes, this.outcomeBytes] = [START, 0, 0, 0];
  }

  async load(snapshot: ByteSource, position: LogPosition): Promise<void> {
    this.snapshotBytes = await this.commit(snapshot, position);
    this.place = position;
  }

  loadNewest(): Promise<StoredSnapshot | undefined> {
    const { bus, catalog, dataset } = this.context;
    return loadNewestSnapshot(bus, catalog, dataset, {
      reset: () => this.reset(),
      load: (snapshot, position) => this.load(snapshot, position),
      warn: (message) => logger.warn(message),
    });
  }

  /** After an error the thread may hold part of a commit, and `place` is the last whole one. */
  async advance(until: number): Promise<void> {
    const { bus, dataset } = this.context;
    const { signal } = this;
    for await (const outcome of followOutcomes(bus, dataset, { after: this.place.sequence, until, signal })) {
      const place = outcome.place(this.place);
      if (!outcome.isCommit) await this.thread.call('replayRejection', place);
      else
        this.outcomeBytes += await this.commit(outcome.body(), place).catch((error: unknown) => {
          if (error instanceof DamageError || !isUnreadable(error)) throw error;
          const finding = `Revision ${place.sequence} of ${dataset.name} does not read. ${whyUnreadable(error)}`;
          throw new DamageError(dataset, finding);
        });
      this.place = place;
      this.outcomes++;
    }
    signal.throwIfAborted();
  }

  /** One chunk is held back, so that a small commit takes a single call. */
  private async commit(commit: ByteSource, place: OutcomePlace | LogPosition): Promise<number> {
    let [body, bytes]: [Uint8Array[], number] = [[], 0];
    for await (const chunk of commit) {
      if (body.length > 0) await this.thread.call('replayCommit', { body });
      body = [detached(chunk)];
      bytes += chunk.length;
    }
    await this.thread.call('replayCommit', { body, place });
    return bytes;
  }
}

/** Brings a thread to the end of the log. Throws `DamageError` where the log has lost something that it needs. */
export async function recover(
  context: LeaderContext,
  thread: DatasetThread,
  signal: AbortSignal,
): Promise<Replay> {
  const { bus, catalog, dataset } = context;
  await checkedLogBounds(bus, catalog, dataset);
  const replay = new Replay(context, thread, signal);
  await replay.loadNewest();
  const { last } = await checkedLogBounds(bus, catalog, dataset, replay.place.sequence);
  await replay.advance(last).catch(async (error: unknown) => {
    throw error instanceof StreamGapError ? await explainGap(bus, catalog, dataset, error) : error;
  });
  return replay;
}
