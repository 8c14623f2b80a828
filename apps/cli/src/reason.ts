import { createReadStream } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { documentLimits, fetchPolicy, parseConfig, rawConfig } from '#platform/config';
import {
  allowListFetcher,
  CorollaryError,
  decodeText,
  DEFAULT_GRAPH,
  formatOfFileName,
  formatOfMediaType,
  inBatches,
  INFERRED_GRAPH,
  QuadStore,
  RDF_FORMATS,
  readRdf,
  Scope,
  writeRdf,
  type Fetcher,
  type RdfFormat,
  type ReadLimits,
} from '#rdf';
import { parseRules, Reasoner, type Regime } from '#rete';
import {
  executeQuery,
  parseQuery,
  RESULT_FORMATS,
  writeResults,
  type Query,
  type ResultFormat,
} from '#sparql';
import { inFile } from './failure.js';
import { print } from './output.js';

export interface ReasonOptions {
  readonly rules?: readonly string[];
  readonly regime?: Regime;
  readonly inferredOnly?: boolean;
  readonly query?: string;
  readonly format?: string;
  readonly inputFormat?: RdfFormat;
}

const READ_BYTES = 1 << 20;

export async function reason(files: readonly string[], options: ReasonOptions): Promise<void> {
  const config = parseConfig({ ...rawConfig({}, process.env), host: undefined });
  const fetch = allowListFetcher(fetchPolicy(config));
  const store = new QuadStore();
  const reasoner = new Reasoner(store, { print: (line) => process.stderr.write(`${line}\n`) });
  // Whatever can be wrong with the small inputs shows before the large ones are read.
  const { query: queryFile } = options;
  const query =
    queryFile === undefined
      ? undefined
      : await inFile(queryFile, async () =>
          parseQuery(await decodeText(open(queryFile)), { base: baseOf(queryFile) }),
        );
  const report = query ? queryReport(query, options, fetch) : closureReport(options);

  reasoner.begin();
  reasoner.setRegime(options.regime ?? (options.rules ? 'none' : 'owl-rl'));
  for (const file of options.rules ?? []) {
    const syntax = /\.n3$/i.test(file) ? 'n3' : 'jena';
    await inFile(file, async () =>
      reasoner.setRules(file, parseRules(await decodeText(open(file)), { syntax, base: baseOf(file) })),
    );
  }
  const prefixes: Record<string, string> = {};
  for (const [index, file] of files.entries()) {
    const reading = {
      format: options.inputFormat,
      blankNodePrefix: `f${index}_`,
      fetch,
      limits: documentLimits(config),
      prefixes,
    };
    await inFile(file, () => load(store, file, reading));
  }
  reasoner.setClock(new Date().toISOString());
  reasoner.commit();
  await print(report(store, prefixes));
}

/** Opens the file only once it is read, so that its error has someone to go to. */
async function* open(file: string): AsyncGenerator<Uint8Array> {
  yield* file === '-' ? process.stdin : createReadStream(file, { highWaterMark: READ_BYTES });
}

function baseOf(file: string): string {
  return pathToFileURL(file).href;
}

async function load(
  store: QuadStore,
  file: string,
  reading: {
    format?: RdfFormat;
    blankNodePrefix: string;
    fetch: Fetcher;
    limits: Partial<ReadLimits>;
    prefixes: Record<string, string>;
  },
): Promise<void> {
  // TriG takes in Turtle and N-Triples too.
  const format = reading.format ?? (file === '-' ? 'trig' : formatOfFileName(file));
  if (!format) {
    const extensions = Object.values(RDF_FORMATS).map(({ extensions: [usual] }) => `.${usual}`);
    const message = `The name does not tell the format. End it in one of ${extensions.join(', ')}, or give --input-format.`;
    throw new CorollaryError('invalid', 'unknown-format', message);
  }
  const { dictionary } = store;
  const onPrefix = (prefix: string, iri: string): void => void (reading.prefixes[prefix] ??= iri);
  await readRdf(
    open(file),
    { ...reading, format, base: baseOf(file), onPrefix },
    (subject, predicate, object, graph) => {
      const graphId = graph === '' ? DEFAULT_GRAPH : dictionary.intern(graph);
      // The deductions in an export are worked out afresh, not taken for facts.
      if (graphId !== INFERRED_GRAPH)
        store.add(
          dictionary.intern(subject),
          dictionary.intern(predicate),
          dictionary.intern(object),
          graphId,
        );
    },
  );
}

type Report = (store: QuadStore, prefixes: Record<string, string>) => AsyncIterable<string>;

function closureReport(options: ReasonOptions): Report {
  const format = graphFormat(options.format ?? 'ntriples');
  return (store, prefixes) =>
    writeRdf(inBatches(store.current.quads(options.inferredOnly ? INFERRED_GRAPH : Scope.Entailed)), {
      format,
      prefixes,
    });
}

function queryReport(query: Query, options: ReasonOptions, fetch: Fetcher): Report {
  const isTable = query.form === 'select' || query.form === 'ask';
  const format = isTable
    ? tableFormat(options.format ?? (process.stdout.isTTY ? 'text' : 'json'))
    : graphFormat(options.format ?? 'ntriples');
  return (store) => {
    const result = executeQuery(query, store.current, { fetch });
    if (result.form === 'graph')
      return writeRdf(result.quads, { format: format as RdfFormat, prefixes: result.prefixes });
    return writeResults(result, format as ResultFormat);
  };
}

function graphFormat(name: string): RdfFormat {
  const plain = name.toLowerCase().replace(/[-/]/, '');
  const format = Object.hasOwn(RDF_FORMATS, plain)
    ? (plain as RdfFormat)
    : (formatOfFileName(`.${name}`) ?? formatOfMediaType(name));
  if (format) return format;
  throw unknownFormat(name, 'RDF', RDF_FORMATS);
}

function tableFormat(name: string): ResultFormat {
  const plain = name.toLowerCase();
  if (Object.hasOwn(RESULT_FORMATS, plain)) return plain as ResultFormat;
  throw unknownFormat(name, "this query's result", RESULT_FORMATS);
}

function unknownFormat(name: string, what: string, formats: object): CorollaryError {
  return new CorollaryError(
    'invalid',
    'unknown-output',
    `${JSON.stringify(name)} is no format for ${what}. Use one of ${Object.keys(formats).join(', ')}.`,
  );
}
