// Takes one request as far as a drafted commit. Whether that is kept is the caller's business.
import {
  definitionDifference,
  isExpected,
  parseWriteOptions,
  writeCommit,
  type DatasetState,
  type DefinitionChange,
  type LogPosition,
  type Receipt,
  type RecordEvent,
} from '#dataset';
import { CorollaryError } from '#rdf';
import type { Transaction } from '../transaction.js';
import { applyWrite } from './apply-write.js';
import { settleOntologies } from './ontologies.js';
import { checkHeaders } from './write-options.js';
import { Write, type Host, type WriteRequest } from './write.js';

/** A commit that is written out while its transaction is still open. */
export interface Draft {
  readonly transaction: Transaction;
  readonly body: readonly Uint8Array[];
  readonly receipt: Receipt;
  readonly change: DefinitionChange | undefined;
  readonly records: readonly RecordEvent[];
}

/** A write that is refused is rolled back. After any other error, the workspace can't be trusted. */
export async function attemptWrite(
  host: Host,
  { definition, position }: DatasetState,
  request: WriteRequest,
  { time, isDryRun }: { time: string; isDryRun: boolean },
): Promise<Draft> {
  checkRevision(request.ifRevision, position);
  const options = parseWriteOptions(request.options ?? '');
  // A write stream that has lost its tail gives sequences out twice, and blank nodes must still be new.
  const isReused = !isDryRun && request.writeSequence <= position.writeSequence;
  const label = `${request.writeSequence}${isReused ? `r${position.sequence + 1}` : ''}`;
  const write = new Write(host, definition, options, label, time, isDryRun);
  if (options.mode === 'restore' && position.recordsFrom !== undefined)
    write.recordEvents.push({ action: 'Reset' });
  try {
    const change = await carryOut(write, request);
    const revision = isDryRun ? position.revision : position.sequence + 1;
    return draftCommit(write, { writeId: request.writeId, time, revision }, change);
  } catch (error) {
    if (isExpected(error)) write.rollback();
    throw error;
  }
}

/** Gives the net change to the definition. */
async function carryOut(write: Write, request: WriteRequest): Promise<DefinitionChange | undefined> {
  const { definition: before, workspace } = write;
  const { settings } = before;
  const usedClock = workspace.reasoner.usesClock;
  checkHeaders(write, request);
  await applyWrite(write, request);
  if (settings.ontologies.length + write.definition.settings.ontologies.length > 0)
    await settleOntologies(write, settings);
  // The clock stands still while no rule reads it.
  if (!usedClock && workspace.reasoner.usesClock) write.redefine({ clock: write.time });

  const change = definitionDifference(before, write.definition);
  const isTick = Object.keys(change ?? {}).join() === 'clock';
  if (isTick || write.options.mode === 'refresh-ontologies') write.excuseViolations();
  write.finish();
  const { baseUrl, baseGraph } = write.definition.settings;
  if (baseUrl !== settings.baseUrl || baseGraph !== settings.baseGraph)
    write.recordEvents.push({ action: 'Settings', baseUrl, baseGraph });
  return change;
}

function checkRevision(expected: string | undefined, { changedAt, sequence }: LogPosition): void {
  if (expected === undefined) return;
  if (!/^\d{1,15}$/.test(expected)) {
    throw new CorollaryError(
      'invalid',
      'invalid-revision',
      'Corollary-If-Revision must be a revision: a whole number.',
    );
  }
  if (Number(expected) >= changedAt && Number(expected) <= sequence) return;
  const reason =
    Number(expected) > sequence
      ? `has no revision ${expected}`
      : `changed at revision ${changedAt}, after ${expected}`;
  throw new CorollaryError(
    'precondition',
    'revision-changed',
    `The dataset ${reason}. Read it again, then retry.`,
  );
}

/** Writes out the net change of a finished transaction. */
export function draftCommit(
  transaction: Transaction<Host>,
  { writeId, time, revision }: { writeId: string; time: string; revision: number },
  change?: DefinitionChange,
): Draft {
  const { store, datasetId } = transaction.workspace;
  const { skipped = [], recordEvents: records = [], ingested, report }: Partial<Write> = transaction;
  const headers = {
    id: `urn:corollary:commit:${datasetId}:${revision}`,
    revision,
    time,
    writeId,
    definition: change,
    skipped: skipped.length > 0 ? skipped : undefined,
    ingested,
  };
  const { chunks, receipt } = writeCommit(store, headers, records);
  const warnings = transaction.warnings.list();
  Object.assign(receipt, report, warnings && { warnings });
  return { transaction, body: chunks, receipt, change, records };
}
