import { HeaderKey } from '#dataset';
import { CorollaryError, IntList, readPatch, type ByteSource, type QuadSink } from '#rdf';
import type { Transaction } from './transaction.js';

export function adminOnly(what: string): CorollaryError {
  const message = `A write of data can't change ${what}. Use the dataset's routes for that, or the subject corollary.admin.<dataset>.`;
  return new CorollaryError('forbidden', 'admin-only', message);
}

/** Applies an RDF Patch. One that has a `TA` row takes its own rows back, and leaves the rest of the transaction. */
export async function applyPatch(
  transaction: Transaction,
  body: ByteSource,
  charset?: string,
): Promise<void> {
  const { store, limits } = transaction.workspace;
  const { dictionary } = store;
  /** The four terms of each row that changed the store. Flipping each of these quads again undoes the patch. */
  const changed = new IntList();
  const sinkThat =
    (change: 'add' | 'delete', idOf: 'intern' | 'lookup'): QuadSink =>
    (subjectText, predicateText, objectText, graphText) => {
      const subject = dictionary[idOf](subjectText);
      const predicate = dictionary[idOf](predicateText);
      const object = dictionary[idOf](objectText);
      const graph = transaction.writableGraph(graphText);
      if (store[change](subject, predicate, object, graph))
        for (const term of [subject, predicate, object, graph]) changed.push(term);
    };
  const header = (key: string): void => {
    if (key === HeaderKey.definition) throw adminOnly('rules, settings or functions');
  };
  const sink = { add: sinkThat('add', 'intern'), delete: sinkThat('delete', 'lookup'), header };
  if (!(await readPatch(body, { charset, limits }, sink)).aborted) return;
  for (let at = 0; at < changed.length; at += 4) {
    const [subject, predicate, object, graph] = changed.items.subarray(at, at + 4);
    if (!store.delete(subject, predicate, object, graph)) store.add(subject, predicate, object, graph);
  }
  const detail =
    'The patch abandons itself with "TA .", so none of its rows was applied. End it with "TC ." to apply them.';
  transaction.warnings.add({ code: 'patch-aborted', detail });
}
