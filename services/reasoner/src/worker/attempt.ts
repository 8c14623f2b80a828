// Takes one write as far as a drafted commit. Whether that is kept is the sequencer's business.
import {
  definitionDifference,
  parseWriteOptions,
  writeCommit,
  type DatasetState,
  type DefinitionChange,
  type LogPosition,
  type Receipt,
  type RecordEvent,
} from '#events/state';
import { CorollaryError } from '#rdf';
import { applyWrite } from './apply-write.js';
import { redefineIn } from './definitions.js';
import { refuseNewViolations } from './inquiries.js';
import { settleOntologies } from './ontologies.js';
import type { WriteRequest } from './protocol.js';
import { Transaction, type Engine } from './transaction.js';
import { checkHeaders } from './write-options.js';

/** A commit that is written out while its transaction is still open. */
export interface Draft {
  readonly body: readonly Uint8Array[];
  readonly receipt: Receipt;
  readonly change: DefinitionChange | undefined;
  readonly records: readonly RecordEvent[];
}

/** Leaves the transaction open, also when it throws. */
export async function attemptWrite(
  engine: Engine,
  { definition, position }: DatasetState,
  request: WriteRequest,
  { time, isDryRun }: { time: string; isDryRun: boolean },
): Promise<Draft> {
  const { reasoner } = engine;
  const { settings } = definition;
  const budget = {
    maxDerived: settings.maxDerived ?? ('proportional' as const),
    maxMilliseconds: settings.maxSeconds * 1000,
  };
  const usedClock = reasoner.usesClock;
  reasoner.begin(budget);
  checkRevision(request.ifRevision, position);
  const options = parseWriteOptions(request.options ?? '');
  // A write stream that has lost its tail gives sequences out twice, and blank nodes must still be new.
  const isReused = !isDryRun && request.writeSequence <= position.writeSequence;
  const label = `${request.writeSequence}${isReused ? `r${position.sequence + 1}` : ''}`;
  const transaction = new Transaction(engine, definition, options, label, time, isDryRun);
  checkHeaders(transaction, request);
  if (options.mode === 'restore' && position.recordsFrom !== undefined)
    transaction.recordEvents.push({ action: 'Reset' });
  engine.registry.forgetDocuments();
  if ((await applyWrite(transaction, request)) === 'aborted') {
    reasoner.rollback();
    reasoner.begin(budget);
  }
  if (settings.ontologies.length + transaction.definition.settings.ontologies.length > 0)
    await settleOntologies(transaction, settings);
  // The clock stands still while no rule reads it.
  if (!usedClock && engine.reasoner.usesClock) redefineIn(transaction, { clock: time });
  reasoner.settle();

  const change = definitionDifference(definition, transaction.definition);
  const isTick = Object.keys(change ?? {}).join() === 'clock';
  if (!isTick && options.mode !== 'refresh-ontologies' && !transaction.restoresWhole)
    refuseNewViolations(reasoner, transaction.definition.settings);
  const { baseUrl, baseGraph } = transaction.definition.settings;
  if (baseUrl !== settings.baseUrl || baseGraph !== settings.baseGraph)
    transaction.recordEvents.push({ action: 'Settings', baseUrl, baseGraph });
  const revision = isDryRun ? position.revision : position.sequence + 1;
  return draftCommit(engine, { writeId: request.writeId, time, revision }, change, transaction);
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

/** The open transaction's net change. */
export function draftCommit(
  { store, setup }: Engine,
  { writeId, time, revision }: { writeId: string; time: string; revision: number },
  change?: DefinitionChange,
  transaction?: Transaction,
): Draft {
  const id = `urn:corollary:commit:${setup.datasetId}:${revision}`;
  const skipped = transaction?.skipped.length ? transaction.skipped : undefined;
  const records = transaction?.recordEvents ?? [];
  const headers = {
    id,
    revision,
    time,
    writeId,
    definition: change,
    skipped,
    ingested: transaction?.ingested,
  };
  const { chunks, receipt } = writeCommit(store, headers, records);
  const warnings = transaction?.warnings.list();
  return {
    body: chunks,
    receipt: Object.assign(receipt, transaction?.report, warnings && { warnings }),
    change,
    records,
  };
}
