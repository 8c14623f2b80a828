// Checks that the write stream has lost nothing after a reconnect, and has not stopped. An idle leader would notice
// neither. A finding ends the term, and the next one works out what is gone.
import type { StampedWrite } from '#dataset';
import {
  inspectStream,
  isTransient,
  persist,
  storedMessage,
  StreamRewoundError,
  writeStream,
  type OutcomePublisher,
  type StreamCondition,
} from '#events';
import { pause } from '#platform';
import type { OutcomePipeline } from '../writes/outcome-pipeline.js';
import { requireUsableWrites } from '../writes/write-cursor.js';
import type { WriteIntake } from '../writes/write-intake.js';
import type { LeaderContext } from './leader-context.js';

export interface AuditedTerm {
  /** As it was found. */
  readonly writes: StreamCondition;
  readonly intake: WriteIntake;
  readonly pipeline: OutcomePipeline;
  readonly publisher: OutcomePublisher;
  readonly signal: AbortSignal;
}

const STOPPED_CHECK_MS = 10_000;
const RECONNECT_POLL_MS = 50;

export function auditStreams(
  context: LeaderContext,
  term: AuditedTerm,
  onFailure: (error: unknown) => void,
): void {
  const { disconnectListeners } = context.bus;
  const { signal } = term;
  const listener = (): void => {
    const taken = term.intake.submitted;
    const audit = async (): Promise<void> => {
      while (!context.bus.isConnected && !signal.aborted) await pause(RECONNECT_POLL_MS, signal);
      await persist(() => requireNoLoss(context, term, taken), { signal, patienceMs: Infinity });
    };
    // A stream that has lost writes has forgotten their ids too, so the next write may be a retry that must not count.
    const audited = audit();
    audited.catch(onFailure);
    term.intake.holdUntil(audited);
  };
  disconnectListeners.add(listener);
  signal.addEventListener('abort', () => disconnectListeners.delete(listener));
  watchForStop(context, signal).catch(onFailure);
}

/** A server may come back with less than it had. */
async function requireNoLoss(
  { bus, dataset }: LeaderContext,
  { pipeline, publisher, writes }: AuditedTerm,
  taken: StampedWrite,
): Promise<void> {
  const stream = writeStream(dataset);
  await pipeline.allStored;
  await publisher.confirmLeadership();
  const { first, last, holes } = await inspectStream(bus, stream);
  const stored = taken.sequence >= first ? await storedMessage(bus, stream.name, taken.sequence) : undefined;
  const isEmptied = first > last && first > writes.first;
  if (last < taken.sequence || holes > writes.holes || isEmptied || (stored && stored.stamp > taken.stamp))
    throw new StreamRewoundError(stream.name, taken.sequence);
}

/** A replicated stream that has stopped looks just like one that nobody writes to. */
async function watchForStop(context: LeaderContext, signal: AbortSignal): Promise<void> {
  const stream = writeStream(context.dataset);
  while (context.bus.leaders.isReplicated(stream.name)) {
    await pause(STOPPED_CHECK_MS, signal);
    if (signal.aborted) return;
    try {
      requireUsableWrites(context, await inspectStream(context.bus, stream), 0);
    } catch (error) {
      if (!isTransient(error)) throw error;
    }
  }
}
