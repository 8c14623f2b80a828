import type { OutcomePlace } from '#dataset';
import { isUnreadable, Snapshots, StreamGapError } from '#events';
import { RecordHistory, type LoggedRecordEvent } from '#records/server';
import type { LeaderContext } from '../leadership/leader-context.js';
import { Replay } from '../leadership/recover.js';
import { withScratchThread } from '../thread/start-thread.js';
import type { Ledger } from './ledger.js';
import { redo } from './redo.js';

/**
 * The record events up to a place that a snapshot has reached. A snapshot has only the last version of each record,
 * so the events of commits that the log has lost come from their writes, where those are still there.
 */
export async function salvageHistory(
  context: LeaderContext,
  until: OutcomePlace,
  ledger: Ledger,
  signal: AbortSignal,
): Promise<LoggedRecordEvent[]> {
  const { bus, dataset } = context;
  const events: LoggedRecordEvent[] = [];
  let firstLost = Infinity;
  const onHole = (first: number): void => void (firstLost = Math.min(firstLost, first));
  for await (const logged of new RecordHistory(bus, context.catalog, dataset).salvage(
    (finding) => ledger.lost.push(finding),
    onHole,
  ))
    if (logged.revision <= until.sequence) events.push(logged);
  if (firstLost > until.sequence) return events;

  const redone = await redoEvents(context, firstLost - 1, until, signal);
  if (!redone) {
    ledger.lost.push(
      `Versions of records that were replaced from revision ${firstLost} to ${until.sequence} may be gone.`,
    );
    return events;
  }
  const known = new Set(events.map(({ revision }) => revision));
  return events
    .concat(redone.filter(({ revision }) => !known.has(revision)))
    .sort((left, right) => left.revision - right.revision);
}

/** Nothing where the state before them, or one of the writes, is gone too. */
function redoEvents(
  context: LeaderContext,
  after: number,
  until: OutcomePlace,
  signal: AbortSignal,
): Promise<readonly LoggedRecordEvent[] | undefined> {
  return withScratchThread(context, signal, async (thread) => {
    const snapshots = new Snapshots(context.bus, context.catalog, context.dataset);
    const start = (await snapshots.list()).find(({ position }) => position.sequence <= after);
    const replay = new Replay(context, thread, signal);
    try {
      if (start) await replay.load(snapshots.read(start), start.position);
      await replay.advance(after);
    } catch (error) {
      if (error instanceof StreamGapError || isUnreadable(error)) return undefined;
      throw error;
    }
    const { missing, recordEvents } = await redo(context, thread, replay.place, until, signal);
    return missing.length === 0 ? recordEvents : undefined;
  });
}
