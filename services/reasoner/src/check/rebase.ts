/**
 * Gives a dataset whose log has lost something a new beginning.
 *
 * It takes the newest snapshot and as much of the log as reads, and applies again the writes whose outcomes are gone,
 * all in memory. The result becomes a snapshot at a revision far beyond any that was given out, and the log is moved up
 * to it. So every reader finds its position gone, and none mistakes a new revision for one that it has seen.
 * Until that snapshot is listed nothing has changed. A repair that is broken off later can be run again.
 */
import { isRecordVersion, type OutcomePlace, type RecordEvent, type RecordVersion } from '#dataset';
import {
  createLog,
  DamageError,
  deleteStream,
  inspectStream,
  logEnd,
  logStream,
  persist,
  Snapshots,
  streamBounds,
  StreamGapError,
  unrecoverable,
} from '#events';
import { mendHistory } from '#records';
import { RecordHistory, type LoggedRecordEvent } from '#records/server';
import type { LeaderContext } from '../leadership/leader-context.js';
import { Replay } from '../leadership/recover.js';
import type { DatasetThread } from '../thread/dataset-thread.js';
import { withScratchThread } from '../thread/start-thread.js';
import { digestOf } from './digest.js';
import { rangesInWords, type Ledger } from './ledger.js';
import { redo, type Redone } from './redo.js';
import { salvageHistory } from './salvage-history.js';

/** The mark lags a second behind the log, and no dataset has this many revisions in one. */
const LEAP = 1_000_000;

export function rebase(context: LeaderContext, ledger: Ledger, signal: AbortSignal): Promise<void> {
  return withScratchThread(context, signal, (thread) => new Rebase(context, thread, ledger, signal).run());
}

class Rebase {
  private readonly snapshots: Snapshots;
  private readonly history: RecordHistory;

  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly ledger: Ledger,
    private readonly signal: AbortSignal,
  ) {
    this.snapshots = new Snapshots(context.bus, context.catalog, context.dataset);
    this.history = new RecordHistory(context.bus, context.catalog, context.dataset);
  }

  async run(): Promise<void> {
    const { context, thread, ledger, signal } = this;
    const { bus, catalog, dataset } = context;
    const log = logStream(dataset);
    if ((await inspectStream(bus, log)).state === 'foreign') await deleteStream(bus, { name: log.name });
    await createLog(bus, dataset);

    const end = await logEnd(bus, dataset);
    const listed = (await this.snapshots.list()).map(({ position }) => position);
    const base = await this.loadWhatReads(end.sequence);
    const reached = [end, base, ...listed, (await catalog.notes.read(dataset, 'mark')) ?? end];
    const highest = Math.max(...reached.map(({ sequence }) => sequence));
    const target = reached.reduce((best, place) => (isFurther(place, best) ? place : best));
    const hasRecords = 'recordsFrom' in (await thread.call('position'));
    const salvaged = hasRecords ? await salvageHistory(context, base, ledger, signal) : [];
    const redone = await redo(context, thread, base, target, signal);
    const wasTrimmed = listed.length > 0 || (await streamBounds(bus, log)).first > 1;
    if (base.sequence === 0 && redone.missing[0] === 1 && wasTrimmed) throw unrecoverable(dataset);

    const sequence = (Math.ceil(highest / LEAP) + 1) * LEAP;
    const place = {
      sequence,
      writeSequence: target.writeSequence,
      lastWrite: target.lastWrite ?? redone.lastWrite,
    };
    await thread.call('leap', place, redone.missing.length > 0);
    await this.store(sequence, salvaged, redone.recordEvents);
    await this.history.noteNewStart(sequence);
    await persist(() => bus.manager.streams.purge(log.name, { seq: sequence + 1 }));
    await catalog.notes.put(dataset, 'mark', place);
    await this.history.removeArchivesBefore(sequence);

    this.account(redone);
    ledger.repairs.push(
      `The dataset was rebuilt from revision ${base.sequence}, and its log goes on from revision ${sequence}.`,
    );
    ledger.lost.push(
      `The change feed and the receipts up to revision ${highest} are gone. Consumers must read the dataset anew.`,
    );
  }

  private async loadWhatReads(last: number): Promise<OutcomePlace> {
    const replay = new Replay(this.context, this.thread, this.signal);
    for (let until = last; ;) {
      await replay.loadNewest();
      try {
        await replay.advance(until);
        return replay.place;
      } catch (error) {
        if (error instanceof StreamGapError) return replay.place;
        if (!(error instanceof DamageError)) throw error;
        // Part of the commit that does not read is in the thread, so it starts over and stops before that one.
        until = replay.place.sequence;
      }
    }
  }

  private async store(
    sequence: number,
    salvaged: readonly LoggedRecordEvent[],
    redone: readonly LoggedRecordEvent[],
  ): Promise<void> {
    const { context, thread } = this;
    const held = new Map<string, RecordVersion>();
    const { definition } = await thread.withSnapshot((_, chunks) =>
      digestOf(context.dataset, chunks, (record) => isRecordVersion(record) && held.set(record.id, record)),
    );
    const { events, patched } = mendHistory(eventsOf(salvaged), eventsOf(redone), held, definition.settings);
    if (patched > 0)
      this.ledger.lost.push(
        `Part of the history of ${patched} records is gone. Their present state is whole.`,
      );
    await this.history.startAnew(sequence, events);
    const save = (): Promise<unknown> =>
      thread.withSnapshot((position, chunks) => this.snapshots.save(position, chunks));
    await save();
    await save();
  }

  private account({ count, rejected, missing }: Redone): void {
    const { repairs, lost } = this.ledger;
    if (count > 0)
      repairs.push(
        `${count} writes were applied again. What they took from the time, from chance or from other servers may differ.`,
      );
    if (rejected.length > 0)
      repairs.push(
        `Of those, these were rejected, as they may have been before: ${rangesInWords(rejected)}.`,
      );
    if (missing.length > 0)
      lost.push(`These writes are gone, with whatever they changed: ${rangesInWords(missing)}.`);
  }
}

function eventsOf(logged: readonly LoggedRecordEvent[]): RecordEvent[] {
  return logged.map(({ event }) => event);
}

function isFurther(place: OutcomePlace, than: OutcomePlace): boolean {
  const [stamp, other] = [place, than].map(({ lastWrite }) => lastWrite?.stamp ?? 0);
  return place.writeSequence === than.writeSequence
    ? stamp > other
    : place.writeSequence > than.writeSequence;
}
