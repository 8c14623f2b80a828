import { CorollaryError } from '#rdf';
import { parseUpdate, type Update } from '#sparql';
import { applyUpdate, Transaction } from '#transaction';
import { inFile, warningInFile } from '../failure.js';
import type { Inputs } from '../files/inputs.js';
import { urlOf } from '../files/open.js';

export interface RepeatedUpdate {
  readonly file: string;
  readonly update: Update;
  /** The most times to apply it. Without a number, it must come to rest. */
  readonly rounds: number | undefined;
}

const MAX_ROUNDS = 1000;

/** @param argument `FILE`, `FILE{5}` or `FILE{u}`, as in CoNLL-RDF. */
export async function readUpdate(argument: string, inputs: Inputs): Promise<RepeatedUpdate> {
  const [, file = argument, count = '1'] = /^(.+)\{(u|\d+)\}$/.exec(argument) ?? [];
  const text = await inputs.text(file);
  const update = await inFile(file, () => parseUpdate(text, { base: urlOf(file) }));
  return { file, update, rounds: count === 'u' ? undefined : Number(count) };
}

/**
 * Each round is a transaction, and sees the deductions of those before it. It stops at one that changes nothing.
 * @param label What its new blank nodes begin with.
 */
export function repeatUpdate(
  { file, update, rounds }: RepeatedUpdate,
  { workspace, definition }: Transaction,
  label: string,
): Promise<void> {
  return warningInFile(file, async (onWarning) => {
    for (let round = 0; round < (rounds ?? MAX_ROUNDS); round++) {
      const transaction = new Transaction(workspace, definition);
      await applyUpdate(transaction, update, { onWarning, blankNodePrefix: `${label}r${round}` });
      let changeCount = 0;
      workspace.store.changes(() => changeCount++);
      transaction.commit();
      if (changeCount === 0) return;
    }
    if (rounds !== undefined) return;
    const message = `It still changes the data after ${MAX_ROUNDS} rounds. Make it come to rest, or give a number of rounds, as in {5000}.`;
    throw new CorollaryError('refused', 'endless-update', message);
  });
}
