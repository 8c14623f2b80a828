/**
 * Compares what a dataset has stored with itself, and with a fresh computation. It changes nothing.
 *
 * A second copy is rebuilt on a thread of its own, from the oldest state that there is. On its way through the log it
 * is compared with each snapshot, and at the end with the leader's memory, the rules and the records' history.
 */
import { isDeepStrictEqual } from 'node:util';
import type { LogPosition } from '#dataset';
import {
  DamageError,
  isUnreadable,
  logStream,
  Snapshots,
  streamBounds,
  StreamGapError,
  whyUnreadable,
  type StoredSnapshot,
} from '#events';
import { RecordHistory } from '#records/server';
import type { LeaderContext } from '../leadership/leader-context.js';
import { Replay } from '../leadership/recover.js';
import type { DatasetThread } from '../thread/dataset-thread.js';
import { withScratchThread } from '../thread/start-thread.js';
import { checkStreams } from './check-streams.js';
import { difference, digestOf, recordKey, SetDigest, type Digest } from './digest.js';
import type { CheckReport, Finding } from './findings.js';

export interface DigestedState {
  readonly position: LogPosition;
  readonly digest: Digest;
}

/** @param stored Resolves when all that the thread has decided is in the log. */
export function digestThread(
  { dataset }: LeaderContext,
  thread: DatasetThread,
  stored?: () => Promise<void>,
): Promise<DigestedState> {
  return thread.withSnapshot(
    async (position, chunks) => ({ position, digest: await digestOf(dataset, chunks) }),
    stored,
  );
}

/** @param readLeader Gives the state of the leader, where the dataset has one. */
export async function check(
  context: LeaderContext,
  signal: AbortSignal,
  readLeader?: () => Promise<DigestedState>,
): Promise<CheckReport> {
  const findings: Finding[] = [];
  const notes: string[] = [];
  if (!(await checkStreams(context, findings, notes))) {
    const revision = (await context.catalog.notes.read(context.dataset, 'mark'))?.sequence ?? 0;
    return { revision, findings, notes };
  }
  const leader = await readLeader?.();
  const revision = await withScratchThread(context, signal, (thread) =>
    new Comparison(context, thread, findings, signal).run(leader),
  );
  return { revision, findings, notes };
}

class Comparison {
  private readonly replay: Replay;
  private readonly snapshots: Snapshots;

  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly findings: Finding[],
    signal: AbortSignal,
  ) {
    this.replay = new Replay(context, thread, signal);
    this.snapshots = new Snapshots(context.bus, context.catalog, context.dataset);
  }

  /** Returns the revision that was compared. */
  async run(leader: DigestedState | undefined): Promise<number> {
    const { context, thread, findings } = this;
    const { first, last } = await streamBounds(context.bus, logStream(context.dataset));
    const end = leader?.position.sequence ?? last;
    let hasState = first === 1;
    const listed = await this.snapshots.list();
    for (const snapshot of (listed.length > 0 ? listed : await this.snapshots.stored()).toReversed()) {
      hasState &&= await this.advance(snapshot.position.sequence);
      hasState = (await this.compareOrLoad(snapshot, hasState)) || hasState;
    }
    if (!hasState && this.replay.place.sequence === 0 && first > 1) {
      const detail = 'The log is trimmed, and no snapshot reads.';
      findings.push({ code: 'unrecoverable-dataset', detail, remedy: 'rebase' });
    }
    if (!hasState || !(await this.advance(end))) return leader?.position.revision ?? end;

    const rebuilt = await digestThread(context, thread);
    const differing = leader && difference(leader.digest, rebuilt.digest);
    if (differing) {
      const detail = `The reasoner's memory differs from the log in ${differing}.`;
      findings.push({ code: 'memory-differs', detail, remedy: 'reload' });
    }
    await this.compareRecords(rebuilt);
    const inferred = (await thread.call('open')).correction?.receipt?.inferred;
    if (inferred) {
      const detail = `A fresh computation gives ${inferred.added} deductions that the log lacks, and lacks ${inferred.removed} that it has.`;
      findings.push({ code: 'deductions-differ', detail, remedy: 'reload' });
    }
    return rebuilt.position.revision;
  }

  private async advance(until: number): Promise<boolean> {
    try {
      await this.replay.advance(until);
      return true;
    } catch (error) {
      if (!(error instanceof StreamGapError || error instanceof DamageError)) throw error;
      const detail =
        error instanceof DamageError ? error.finding : `The log has lost revision ${error.after + 1}.`;
      const isKnown =
        error instanceof StreamGapError && this.findings.some(({ code }) => code === 'log-incomplete');
      if (!isKnown) this.findings.push({ code: 'log-incomplete', detail, remedy: 'rebase' });
      return false;
    }
  }

  /** Says whether the snapshot reads. */
  private async compareOrLoad(snapshot: StoredSnapshot, hasState: boolean): Promise<boolean> {
    const { context, snapshots, replay } = this;
    const subject = `The snapshot at revision ${snapshot.position.revision}`;
    try {
      if (!hasState) {
        await replay.reset();
        await replay.load(snapshots.read(snapshot), snapshot.position);
        return true;
      }
      const stored = await digestOf(context.dataset, snapshots.read(snapshot));
      const differing = difference(stored, (await digestThread(context, this.thread)).digest);
      if (differing === undefined) return true;
      const detail = `${subject} differs from the log in ${differing}.`;
      this.findings.push({ code: 'snapshot-differs', detail, remedy: 'rebase', snapshot: snapshot.object });
      return true;
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      const detail = `${subject} does not read. ${whyUnreadable(error)}`;
      this.findings.push({ code: 'snapshot-unreadable', detail, remedy: 'reload' });
      return false;
    }
  }

  private async compareRecords({ position, digest }: DigestedState): Promise<void> {
    const { recordsFrom, sequence } = position;
    if (recordsFrom === undefined) return;
    const { bus, catalog, dataset } = this.context;
    const current = new Map<string, string>();
    let detail: string | undefined;
    try {
      for await (const { event } of new RecordHistory(bus, catalog, dataset).read(0, sequence)) {
        if (event.action === 'Reset') current.clear();
        else if (event.action === 'Delete') current.delete(event.id);
        else if (event.action !== 'Settings') current.set(event.id, recordKey(event));
      }
      const told = new SetDigest();
      for (const key of current.values()) told.add(key);
      if (!isDeepStrictEqual(told, digest.records))
        detail = `The history of the records ends with other versions than the dataset holds (${told.count} records against ${digest.records.count}).`;
    } catch (error) {
      if (!(error instanceof DamageError)) throw error;
      detail = error.finding;
    }
    if (detail !== undefined) this.findings.push({ code: 'records-differ', detail, remedy: 'rebase' });
  }
}
