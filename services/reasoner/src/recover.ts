import {
  followOutcomes,
  loadNewestSnapshot,
  logStream,
  streamBounds,
  type LogPosition,
  type OutcomePlace,
} from '#events';
import type { ByteSource } from '#rdf';
import { Logger } from '@nestjs/common';
import { detached, type DatasetThread } from './dataset-thread.js';
import type { LeaderContext } from './leader-context.js';

const logger = new Logger('recovery');

export interface Recovered {
  /** The size of the snapshot that was loaded, and of each outcome replayed after it. */
  readonly snapshotBytes: number;
  readonly outcomes: number;
  readonly outcomeBytes: number;
}

/** Rebuilds a dataset on its thread, from the newest snapshot and the log after it. */
export async function recover(
  { bus, catalog, dataset }: LeaderContext,
  thread: DatasetThread,
  signal: AbortSignal,
): Promise<Recovered> {
  /** One chunk is held back, so that a small commit takes a single call. */
  const replay = async (commit: ByteSource, place: OutcomePlace | LogPosition): Promise<number> => {
    let [body, bytes]: [Uint8Array[], number] = [[], 0];
    for await (const chunk of commit) {
      if (body.length > 0) await thread.call('replayCommit', { body });
      body = [detached(chunk)];
      bytes += chunk.length;
    }
    await thread.call('replayCommit', { body, place });
    return bytes;
  };
  const snapshot = await loadNewestSnapshot(bus, catalog, dataset, {
    reset: () => thread.call('reset'),
    load: async (commit, position) => {
      await replay(commit, position);
    },
    warn: (message) => logger.warn(message),
  });

  let place: OutcomePlace = snapshot?.position ?? { sequence: 0, writeSequence: 0 };
  const { last } = await streamBounds(bus, logStream(dataset));
  const outcomes = last - place.sequence;
  let outcomeBytes = 0;
  for await (const outcome of followOutcomes(bus, dataset, { after: place.sequence, until: last, signal })) {
    place = outcome.place(place.writeSequence);
    if (outcome.isCommit) outcomeBytes += await replay(outcome.body(), place);
    else await thread.call('replayRejection', place);
  }
  signal.throwIfAborted();
  return { snapshotBytes: snapshot?.bytes ?? 0, outcomes, outcomeBytes };
}
