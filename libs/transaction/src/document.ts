import {
  CorollaryError,
  DEFAULT_GRAPH,
  internRdf,
  type ByteSource,
  type ReadOptions,
  type TermText,
} from '#rdf';
import { writable, type Transaction } from './transaction.js';

export interface Loading extends Omit<ReadOptions, 'fetch' | 'limits'> {
  /** The graph for the document's triples. */
  readonly target?: TermText;
  /** With a target, a document that names other graphs is refused, unless this is set. */
  readonly keepsOwnGraphs?: boolean;
}

/** Adds an RDF document. Counts the statements that it has in its default graph, and in named ones. */
export async function loadDocument(
  transaction: Transaction,
  body: ByteSource,
  { target, keepsOwnGraphs = false, ...reading }: Loading,
): Promise<{ triples: number; quads: number }> {
  const { store, limits, fetch, fetchContext = fetch } = transaction.workspace;
  const targetId = target === undefined ? DEFAULT_GRAPH : transaction.writableGraph(target);
  const options = { onWarning: transaction.warnings.add, ...reading, fetch: fetchContext, limits };
  let [triples, quads] = [0, 0];
  await internRdf(body, options, store.dictionary, (subject, predicate, object, graph) => {
    if (graph === DEFAULT_GRAPH) triples++;
    else if (target === undefined || graph === targetId || keepsOwnGraphs) quads++;
    else {
      const message = `The document has a graph ${store.dictionary.text(graph)} of its own. Send it without ?graph or ?default, to the whole dataset.`;
      throw new CorollaryError('invalid', 'quads-for-one-graph', message);
    }
    store.add(subject, predicate, object, graph === DEFAULT_GRAPH ? targetId : writable(graph));
  });
  return { triples, quads };
}
