// Mends what a check has found, while no term runs. Each step can be broken off and run again.
import { Logger } from '@nestjs/common';
import type { StampedWrite } from '#dataset';
import {
  bucketsOfDataset,
  createWriteStream,
  deleteStream,
  inspectStream,
  persist,
  Snapshots,
  streamMetadata,
  Subject,
  writeStream,
} from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';
import { Leader, type OpenTerm } from '../leadership/leader.js';
import { resumeWrites, writeStreamFault } from '../writes/write-cursor.js';
import { check } from './check.js';
import type { Finding, Remedy, RepairReport } from './findings.js';
import { rangesInWords, type Ledger } from './ledger.js';
import { rebase } from './rebase.js';
import { survivingWrites } from './surviving-writes.js';

const logger = new Logger('repair');

/** @param known What a leader's check has just found, which may be more than shows without one. */
export async function repair(
  context: LeaderContext,
  known: readonly Finding[] | undefined,
  signal: AbortSignal,
): Promise<RepairReport> {
  const { bus, catalog, dataset } = context;
  const ledger: Ledger = { repairs: [], lost: [] };
  const needs = (found: readonly Finding[], remedy: Remedy): boolean =>
    found.some((finding) => finding.remedy === remedy);
  const findings = [...(known ?? (await check(context, signal)).findings)];
  if (needs(findings, 'none')) return { ...(await check(context, signal)), ...ledger, remaining: findings };

  if (needs(findings, 'new-bucket')) {
    await renewBuckets(context, ledger);
    // What depends on a bucket could not be checked without it.
    findings.push(
      ...(await check(context, signal)).findings.filter(
        ({ detail }) => !findings.some((each) => each.detail === detail),
      ),
    );
  }
  if (needs(findings, 'rebase')) {
    await new Snapshots(bus, catalog, dataset).discard(findings.flatMap(({ snapshot }) => snapshot ?? []));
    await rebase(context, ledger, signal);
  }
  await reload(context, ledger, signal);
  const { revision, findings: remaining, notes } = await check(context, signal);
  if (remaining.length === 0) await catalog.notes.clearDamage(dataset);
  for (const line of [...ledger.repairs, ...ledger.lost]) logger.warn(`${dataset.name}: ${line}`);
  return { revision, findings, notes, ...ledger, remaining };
}

async function renewBuckets({ bus, dataset }: LeaderContext, ledger: Ledger): Promise<void> {
  const metadata = streamMetadata(dataset.id);
  for (const bucket of bucketsOfDataset(bus, dataset)) {
    const { stream: name } = bucket;
    const { state } = await inspectStream(bus, { name, id: dataset.id });
    if (state === 'sound') continue;
    if (state === 'foreign') await persist(() => bus.manager.streams.update(name, { metadata }));
    if (state === 'stopped') await deleteStream(bus, { name });
    await bucket.create(metadata);
    ledger.repairs.push(`The bucket ${bucket.name} was ${state === 'foreign' ? 'taken over' : 'made anew'}.`);
    ledger.lost.push(`The objects that ${bucket.name} held before are gone.`);
  }
}

/** A short term: it corrects the deductions, replaces a write stream that is of no more use, and takes new snapshots. */
async function reload(context: LeaderContext, ledger: Ledger, signal: AbortSignal): Promise<void> {
  const leader = new Leader(context);
  const abort = (): void => leader.abort();
  let isReplacing = false;
  signal.addEventListener('abort', abort);
  try {
    await leader.runWith(
      (writes, decided, lastWrite) => {
        isReplacing = writeStreamFault(context, writes, decided) !== undefined;
        return isReplacing
          ? Promise.resolve(lastWrite.sequence)
          : resumeWrites(context, writes, decided, lastWrite);
      },
      async (term) => {
        const inferred = term.correction?.receipt?.inferred;
        if (inferred && inferred.added + inferred.removed > 0)
          ledger.repairs.push(
            `A correction added ${inferred.added} deductions and removed ${inferred.removed}.`,
          );
        if (isReplacing) await replaceWriteStream(context, term, ledger);
        await term.housekeeping.renewSnapshots();
        ledger.repairs.push('The reasoner loaded the dataset again, and took new snapshots.');
      },
    );
    signal.throwIfAborted();
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

/** The writes that it still holds get their outcomes first, so none has to be moved. */
async function replaceWriteStream(context: LeaderContext, term: OpenTerm, ledger: Ledger): Promise<void> {
  const { bus, catalog, dataset } = context;
  const { intake, pipeline, publisher, position, signal } = term;
  const stream = writeStream(dataset);
  let condition = term.writes;
  if (condition.state === 'sound' || condition.state === 'foreign') {
    // With no subject that anyone publishes to, its end stands still.
    await persist(() =>
      bus.manager.streams.update(stream.name, { subjects: [Subject.closed(dataset.name)] }),
    );
    condition = await inspectStream(bus, stream);
  }
  const decided: StampedWrite = intake.submitted;
  const missing: number[] = [];
  let [next, waiting] = [position.writeSequence + 1, 0];
  const loseUpTo = async (last: number): Promise<void> => {
    await intake.submitLost(next, last);
    while (next <= last) missing.push(next++);
  };
  for await (const write of survivingWrites(context, condition, decided, signal)) {
    await loseUpTo(write.sequence - 1);
    await intake.submit(write);
    [next, waiting] = [Math.max(next, write.sequence + 1), waiting + 1];
  }
  await loseUpTo(condition.last);
  await pipeline.allStored;

  const detail = `The write stream of ${dataset.name} was made anew after write ${next - 1}.`;
  await catalog.notes.put(dataset, 'loss', {
    time: new Date().toISOString(),
    detail,
    stamp: intake.submitted.stamp,
  });
  await publisher.confirmLeadership();
  await deleteStream(bus, { name: stream.name });
  await createWriteStream(bus, dataset, next - 1);
  ledger.repairs.push(
    `${detail} Every commit is kept${waiting > 0 ? `, and ${waiting} writes that were waiting have their outcomes` : ''}.`,
  );
  if (missing.length > 0)
    ledger.lost.push(
      `These writes were gone before their turn, and are rejected: ${rangesInWords(missing)}.`,
    );
  if (condition.state !== 'stopped')
    ledger.lost.push(
      'Writes that the old stream had lost before they had an outcome, if there were any, are gone.',
    );
}
