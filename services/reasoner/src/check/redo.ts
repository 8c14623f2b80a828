// Decides writes again whose outcomes the log has lost. It happens in memory, and publishes nothing.
import { CommitReader, type OutcomePlace, type StampedWrite } from '#dataset';
import { channelOf, Header, inspectStream, writeStream } from '#events';
import type { LoggedRecordEvent } from '#records/server';
import type { LeaderContext } from '../leadership/leader-context.js';
import type { DatasetThread } from '../thread/dataset-thread.js';
import { lastWriteAt } from '../writes/write-cursor.js';
import { writeRequestOf } from '../writes/write-request.js';
import { survivingWrites } from './surviving-writes.js';

export interface Redone {
  readonly count: number;
  readonly lastWrite: StampedWrite;
  /** Sequences of writes. */
  readonly missing: readonly number[];
  readonly rejected: readonly number[];
  readonly recordEvents: readonly LoggedRecordEvent[];
}

/**
 * Takes a thread that has replayed up to `base` on to `target`. Each write gets the revision that it had, so that the
 * preconditions of later ones hold as they did, and the time at which it was stored.
 */
export async function redo(
  context: LeaderContext,
  thread: DatasetThread,
  base: OutcomePlace,
  target: OutcomePlace,
  signal: AbortSignal,
): Promise<Redone> {
  const condition = await inspectStream(context.bus, writeStream(context.dataset));
  let lastWrite = await lastWriteAt(context, base, condition.state === 'sound');
  const [missing, rejected]: number[][] = [[], []];
  const recordEvents: LoggedRecordEvent[] = [];
  let [next, count] = [base.writeSequence + 1, 0];
  const skipTo = async (sequence: number): Promise<void> => {
    for (; next < sequence; next++) {
      missing.push(next);
      await thread.call('skip', next);
    }
  };
  await thread.call('open');
  for await (const write of survivingWrites(context, condition, lastWrite, signal)) {
    const { sequence, stamp } = write;
    if (sequence > target.writeSequence || stamp > (target.lastWrite?.stamp ?? Infinity)) break;
    if (write.header(Header.placeholder) !== undefined) continue;
    await skipTo(sequence);
    const request = await writeRequestOf(context, write, channelOf(write));
    const decision = await thread.call('decide', request, new Date(write.time).toISOString());
    if (decision.bug !== undefined) throw new Error(`Write ${sequence} met a bug: ${decision.bug}`);
    if (decision.code !== undefined) rejected.push(sequence);
    else if (decision.receipt?.recordEvents) {
      const reader = new CommitReader(
        () => undefined,
        (read) => recordEvents.push({ revision: decision.sequence, event: read() }),
      );
      for (const chunk of decision.body) if (!reader.headers) reader.push(chunk);
    }
    [lastWrite, next, count] = [{ sequence, stamp }, Math.max(next, sequence + 1), count + 1];
  }
  await skipTo(target.writeSequence + 1);
  return { count, lastWrite, missing, rejected, recordEvents };
}
