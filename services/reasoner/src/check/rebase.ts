/**
 * Gives a dataset whose log has lost something a new beginning.
 *
 * It takes the newest snapshot and as much of the log as reads, and applies again the writes whose outcomes are gone,
 * all in memory. The result becomes a snapshot at a revision far beyond any that was given out, and the log is moved up
 * to it. So every reader finds its position gone, and none mistakes a new revision for one that it has seen.
 * Until that snapshot is listed nothing has changed. A repair that is broken off later can be run again.
 */
import {
  CommitReader,
  createLog,
  channelOf,
  DamageError,
  deleteStream,
  Header,
  inspectStream,
  logEnd,
  logStream,
  persist,
  RecordHistory,
  Snapshots,
  StreamGapError,
  unrecoverable,
  writeStream,
  type LogPosition,
  type OutcomePlace,
  type RecordEvent,
  type StampedWrite,
} from '#events';
import type { DatasetThread } from '../dataset-thread.js';
import type { LeaderContext } from '../leader-context.js';
import { Replay } from '../recover.js';
import { withScratchThread } from '../start-thread.js';
import { lastWriteAt } from '../write-cursor.js';
import { writeRequestOf } from '../write-request.js';
import { digestOf } from './digest.js';
import { MendedHistory } from './mended-history.js';
import { rangesInWords, type Ledger } from './ledger.js';
import { survivingWrites } from './surviving-writes.js';

/** The mark lags a second behind the log, and no dataset has this many revisions in one. */
const LEAP = 1_000_000;

export function rebase(context: LeaderContext, ledger: Ledger, signal: AbortSignal): Promise<void> {
  return withScratchThread(context, signal, (thread) => new Rebase(context, thread, ledger, signal).run());
}

class Rebase {
  private readonly snapshots: Snapshots;
  private readonly history: RecordHistory;
  private readonly mended = new MendedHistory();

  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly ledger: Ledger,
    private readonly signal: AbortSignal,
  ) {
    this.snapshots = new Snapshots(context.bus, context.catalog, context.dataset);
    this.history = new RecordHistory(context.bus, context.dataset);
  }

  async run(): Promise<void> {
    const { context, thread, ledger, mended } = this;
    const { bus, catalog, dataset } = context;
    const log = logStream(dataset);
    if ((await inspectStream(bus, log)).state === 'foreign') await deleteStream(bus, { name: log.name });
    await createLog(bus, dataset);

    const end = await logEnd(bus, dataset);
    const listed = await this.snapshots.list();
    const reached = [
      end,
      ...listed.map(({ position }) => position),
      (await catalog.readNote(dataset, 'mark')) ?? end,
    ];
    const base = await this.loadWhatReads(end.sequence);
    const furthest = [...reached, base].reduce((best, place) =>
      place.sequence >= best.sequence ? place : best,
    );
    const target = [...reached, base].reduce((best, place) => (isFurther(place, best) ? place : best));
    for await (const { revision, event } of this.history.salvage((finding) => ledger.lost.push(finding)))
      if (revision <= base.sequence) mended.add(event);
    await thread.call('open');
    const { lastWrite, missing } = await this.redo(base, target);
    if (base.sequence === 0 && missing[0] === 1 && (listed.length > 0 || end.sequence > 0))
      throw unrecoverable(dataset);

    const sequence = (Math.ceil(furthest.sequence / LEAP) + 1) * LEAP;
    const place = { sequence, writeSequence: target.writeSequence, lastWrite: target.lastWrite ?? lastWrite };
    await thread.call('leap', place, missing.length > 0);
    await this.store(sequence);
    await persist(() => bus.manager.streams.purge(log.name, { seq: sequence + 1 }));
    await catalog.putNote(dataset, 'mark', place);
    await this.history.removeArchivesBefore(sequence);

    ledger.repairs.push(
      `The dataset was rebuilt from revision ${base.sequence}, and its log goes on from revision ${sequence}.`,
    );
    if (missing.length > 0)
      ledger.lost.push(`These writes are gone, with whatever they changed: ${rangesInWords(missing)}.`);
    ledger.lost.push(
      `The change feed and the receipts up to revision ${furthest.sequence} are gone. Consumers must read the dataset anew.`,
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

  /** Each write gets the revision that it had, so that the preconditions of later ones hold as they did. */
  private async redo(
    base: OutcomePlace,
    target: OutcomePlace,
  ): Promise<{ lastWrite: StampedWrite; missing: number[] }> {
    const { context, thread, ledger } = this;
    const condition = await inspectStream(context.bus, writeStream(context.dataset));
    let lastWrite = await lastWriteAt(context, base, condition.state === 'sound');
    const [missing, rejected]: number[][] = [[], []];
    let [next, redone] = [base.writeSequence + 1, 0];
    const skipTo = async (sequence: number): Promise<void> => {
      for (; next < sequence; next++) {
        missing.push(next);
        await thread.call('skip', next);
      }
    };
    for await (const write of survivingWrites(context, condition, lastWrite, this.signal)) {
      if (write.sequence > target.writeSequence || write.stamp > (target.lastWrite?.stamp ?? Infinity)) break;
      if (write.header(Header.placeholder) !== undefined) continue;
      await skipTo(write.sequence);
      const decision = await thread.call('decide', await writeRequestOf(context, write, channelOf(write)));
      if (decision.bug !== undefined) throw new Error(`Write ${write.sequence} met a bug: ${decision.bug}`);
      if (decision.code !== undefined) rejected.push(write.sequence);
      else if (decision.receipt?.recordEvents)
        for (const event of recordEventsOf(decision.body)) this.mended.add(event);
      [lastWrite, next, redone] = [write, Math.max(next, write.sequence + 1), redone + 1];
    }
    await skipTo(target.writeSequence + 1);
    if (redone > 0)
      ledger.repairs.push(
        `${redone} writes were applied again. What they took from the time, from chance or from other servers may differ.`,
      );
    if (rejected.length > 0)
      ledger.repairs.push(
        `Of those, these were rejected, as they may have been before: ${rangesInWords(rejected)}.`,
      );
    return { lastWrite: { sequence: lastWrite.sequence, stamp: lastWrite.stamp }, missing };
  }

  private async store(sequence: number): Promise<void> {
    const { context, thread, mended } = this;
    const { definition } = await thread.withSnapshot((_, chunks) =>
      digestOf(context.dataset, chunks, (event) => mended.holds(event)),
    );
    const { events, patched } = mended.finish(definition.settings);
    if (patched > 0)
      this.ledger.lost.push(
        `Part of the history of ${patched} records is gone. Their present state is whole.`,
      );
    await this.history.startAnew(sequence, events);
    const save = (): Promise<unknown> =>
      thread.withSnapshot((position: LogPosition, chunks) => this.snapshots.save(position, chunks));
    await save();
    await save();
  }
}

function isFurther(place: OutcomePlace, than: OutcomePlace): boolean {
  const [stamp, other] = [place, than].map(({ lastWrite }) => lastWrite?.stamp ?? 0);
  return place.writeSequence === than.writeSequence
    ? stamp > other
    : place.writeSequence > than.writeSequence;
}

function recordEventsOf(commit: readonly Uint8Array[]): RecordEvent[] {
  const events: RecordEvent[] = [];
  const reader = new CommitReader(
    () => undefined,
    (read) => events.push(read()),
  );
  for (const chunk of commit) if (!reader.headers) reader.push(chunk);
  return events;
}
