import { CorollaryError, INFERRED_GRAPH, isLiteral, literalOf, type QuadStore } from '#rdf';
import { executeUpdate, type Update, type UpdateOptions } from '#sparql';
import type { Transaction } from './transaction.js';

/** A timer can't wait for longer. */
const MAX_DELAY_MS = 2 ** 31 - 1;

/** Applies a SPARQL Update. Each of its operations sees the deductions of those before it. */
export async function applyUpdate(
  transaction: Transaction,
  update: Update,
  options: Pick<UpdateOptions, 'blankNodePrefix' | 'infer' | 'dataset' | 'signal' | 'onWarning'>,
): Promise<void> {
  const { store, fetch, limits, queryMemory } = transaction.workspace;
  const { maxSeconds } = transaction.definition.settings;
  const deadline = new AbortController();
  const timer = setTimeout(
    () => {
      const message = `The update took over ${maxSeconds} s and was undone. Narrow it, or raise the setting maxSeconds.`;
      deadline.abort(new CorollaryError('refused', 'update-timeout', message));
    },
    Math.min(maxSeconds * 1000, MAX_DELAY_MS),
  );
  try {
    await executeUpdate(update, store, {
      onWarning: transaction.warnings.add,
      ...options,
      signal: options.signal ? AbortSignal.any([options.signal, deadline.signal]) : deadline.signal,
      settle: () => transaction.settle(),
      memoryLimit: queryMemory,
      fetch,
      limits,
    });
  } finally {
    clearTimeout(timer);
  }
  if (limits?.maxLiteralLength !== undefined) checkLiteralLengths(store, limits.maxLiteralLength);
}

/** A document's reader checks its terms, but an update can also compute them. A backup with a longer one would not restore. */
function checkLiteralLengths(store: QuadStore, maxLiteralLength: number): void {
  const { dictionary } = store;
  store.changes((added, _subject, _predicate, object, graph) => {
    if (!added || graph === INFERRED_GRAPH || dictionary.byteLength(object) <= maxLiteralLength) return;
    const term = dictionary.text(object);
    if ((isLiteral(term) ? literalOf(term).lexical : term).length <= maxLiteralLength) return;
    const message = `The update makes a value of over ${maxLiteralLength} characters. Store it elsewhere, and link to it.`;
    throw new CorollaryError('too-large', 'term-too-long', message);
  });
}
