// Writes that carry RDF documents: the Graph Store Protocol and uploads.
import { unknownGraph } from '#events/state';
import {
  CorollaryError,
  DEFAULT_GRAPH,
  internRdf,
  iriTerm,
  type RdfFormat,
  warnWithin,
  type TermText,
} from '#rdf';
import { within, writable, type Transaction } from './transaction.js';
import { takeOptions } from './write-options.js';

export interface Document {
  readonly format: RdfFormat;
  readonly charset?: string;
  readonly body: readonly Uint8Array[];
  /** An uploaded file's. */
  readonly name?: string;
}

/** Past this, the file is something else than N-Triples, and the list would help nobody. */
const MAX_SKIPPED_LINES = 100_000;

function graphTerm(graph: string): TermText {
  return graph === 'default' ? '' : iriTerm(graph);
}

export function clearDataset({ engine: { store } }: Transaction): void {
  for (const graph of [DEFAULT_GRAPH, ...store.current.namedGraphs()]) store.clear(graph);
}

export function dropGraph(transaction: Transaction): void {
  const { graph } = transaction.options;
  if (graph === undefined) throw new CorollaryError('invalid', 'missing-graph', 'Name the graph to drop.');
  const { store } = transaction.engine;
  const id = transaction.writableGraph(graphTerm(graph));
  if (id !== DEFAULT_GRAPH && !store.current.hasGraph(id)) {
    throw unknownGraph(graph);
  }
  store.clear(id);
}

/** @param graph An IRI, `default`, or nothing for the graphs that the documents name. */
export async function loadDocuments(
  transaction: Transaction,
  documents: readonly Document[],
  graph: string | undefined,
): Promise<void> {
  const { store } = transaction.engine;
  const { report, options } = transaction;
  takeOptions(transaction, 'graph', 'mode', 'base', 'skipInvalid');
  const target = graph === undefined ? undefined : graphTerm(graph);
  if (target !== undefined) {
    const id = transaction.writableGraph(target);
    report.created = id !== DEFAULT_GRAPH && !store.current.hasGraph(id);
    if (options.mode === 'replace') store.clear(id);
  } else if (options.mode === 'replace') {
    clearDataset(transaction);
  }
  const base = options.base ?? (graph !== undefined && graph !== 'default' ? graph : transaction.base);
  for (const document of documents) {
    const load = (): Promise<void> =>
      loadDocument(transaction, document, {
        target,
        base,
        blankNodePrefix: transaction.newBlankNodePrefix(),
      });
    await (document.name === undefined ? load() : within(document.name, load));
  }
}

export async function loadDocument(
  transaction: Transaction,
  { format, charset, body, name }: Document,
  { target, base, blankNodePrefix }: { target?: TermText; base?: string; blankNodePrefix?: string },
): Promise<void> {
  const { engine, report, options, skipped, warnings } = transaction;
  if (options.skipInvalid && format !== 'ntriples' && format !== 'nquads') {
    const message = 'skipInvalid works only for N-Triples and N-Quads, where each line stands alone.';
    throw new CorollaryError('invalid', 'invalid-parameter', message);
  }
  const skip = ({ line, message }: CorollaryError): void => {
    if (skipped.length === MAX_SKIPPED_LINES) {
      throw new CorollaryError(
        'invalid',
        'too-many-invalid-lines',
        `Over ${MAX_SKIPPED_LINES} lines are invalid. Check the format.`,
      );
    }
    skipped.push({ line, detail: name === undefined ? message : `In ${name}: ${message}` });
  };
  let [triples, quads] = [report.tripleCount ?? 0, report.quadCount ?? 0];
  const { fetchContext: fetch, setup } = engine;
  const reading = {
    format,
    charset,
    base,
    blankNodePrefix,
    fetch,
    limits: setup.limits,
    onWarning: name === undefined ? warnings.add : warnWithin(name, warnings.add),
    onInvalidLine: options.skipInvalid ? skip : undefined,
  };
  const { store } = engine;
  const targetId = target === undefined ? undefined : store.dictionary.intern(target);
  await internRdf(body, reading, store.dictionary, (subject, predicate, object, graph) => {
    if (graph === DEFAULT_GRAPH) triples++;
    else if (targetId === undefined || graph === targetId) quads++;
    else {
      const message = `The document has a graph ${store.dictionary.text(graph)} of its own. Send it without ?graph or ?default, to the whole dataset.`;
      throw new CorollaryError('invalid', 'quads-for-one-graph', message);
    }
    store.add(subject, predicate, object, writable(targetId ?? graph));
  });
  Object.assign(report, { count: triples + quads, tripleCount: triples, quadCount: quads });
  if (options.skipInvalid) report.skipped = skipped.length;
}
