import { NO_TERM, type QuadStore, type TermText, type TextQuad } from '#rdf';
import { graphDifference, type GraphDifference } from './graph-difference.js';
import type { Transaction } from './transaction.js';

export function differenceFrom(
  store: QuadStore,
  graph: TermText,
  triples: readonly TextQuad[],
): GraphDifference {
  const id = store.dictionary.lookup(graph);
  return graphDifference(id === NO_TERM ? [] : [...store.current.quads(id)], triples);
}

/** Makes a named graph hold these triples, and keeps the blank nodes that they describe again. */
export function replaceGraph(transaction: Transaction, graph: TermText, triples: readonly TextQuad[]): void {
  const { removed, added } = differenceFrom(transaction.engine.store, graph, triples);
  for (const [subject, predicate, object] of removed) transaction.delete(subject, predicate, object, graph);
  for (const [subject, predicate, object] of added) transaction.add(subject, predicate, object, graph);
}
