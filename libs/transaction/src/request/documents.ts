// Writes that carry RDF documents: the Graph Store Protocol and uploads.
import { unknownGraph } from '#dataset';
import { CorollaryError, DEFAULT_GRAPH, iriTerm, warnWithin, type RdfFormat, type TermText } from '#rdf';
import { loadDocument, type Loading } from '../document.js';
import { takeOptions } from './write-options.js';
import { within, type Write } from './write.js';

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

export function clearDataset({ workspace: { store } }: Write): void {
  for (const graph of [DEFAULT_GRAPH, ...store.current.namedGraphs()]) store.clear(graph);
}

export function dropGraph(write: Write): void {
  const { graph } = write.options;
  if (graph === undefined) throw new CorollaryError('invalid', 'missing-graph', 'Name the graph to drop.');
  const { store } = write.workspace;
  const id = write.writableGraph(graphTerm(graph));
  if (id !== DEFAULT_GRAPH && !store.current.hasGraph(id)) {
    throw unknownGraph(graph);
  }
  store.clear(id);
}

/** @param graph An IRI, `default`, or nothing for the graphs that the documents name. */
export async function loadDocuments(
  write: Write,
  documents: readonly Document[],
  graph: string | undefined,
): Promise<void> {
  const { store } = write.workspace;
  const { report, options } = write;
  takeOptions(write, 'graph', 'mode', 'base', 'skipInvalid');
  const target = graph === undefined ? undefined : graphTerm(graph);
  if (target !== undefined) {
    const id = write.writableGraph(target);
    report.created = id !== DEFAULT_GRAPH && !store.current.hasGraph(id);
    if (options.mode === 'replace') store.clear(id);
  } else if (options.mode === 'replace') {
    clearDataset(write);
  }
  const base = options.base ?? (graph !== undefined && graph !== 'default' ? graph : write.base);
  for (const document of documents) {
    const load = (): Promise<void> =>
      loadAndCount(write, document, {
        target,
        base,
        blankNodePrefix: write.newBlankNodePrefix(),
      });
    await (document.name === undefined ? load() : within(document.name, load));
  }
}

/** Notes in the receipt how many statements were read, and which lines were skipped. */
export async function loadAndCount(
  write: Write,
  { format, charset, body, name }: Document,
  place: Pick<Loading, 'target' | 'base' | 'blankNodePrefix'>,
): Promise<void> {
  const { report, options, skipped, warnings } = write;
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
  const read = await loadDocument(write, body, {
    format,
    charset,
    ...place,
    onWarning: name === undefined ? warnings.add : warnWithin(name, warnings.add),
    onInvalidLine: options.skipInvalid ? skip : undefined,
  });
  const [triples, quads] = [read.triples + (report.tripleCount ?? 0), read.quads + (report.quadCount ?? 0)];
  Object.assign(report, { count: triples + quads, tripleCount: triples, quadCount: quads });
  if (options.skipInvalid) report.skipped = skipped.length;
}
