// What `corollary reason` prints. A report is made first, so that a bad format shows before any work is done.
import {
  CorollaryError,
  formatOfFileName,
  formatOfMediaType,
  inBatches,
  INFERRED_GRAPH,
  RDF_FORMATS,
  Scope,
  writeRdf,
  type Fetcher,
  type QuadStore,
  type RdfFormat,
} from '#rdf';
import { executeQuery, RESULT_FORMATS, writeResults, type Query, type ResultFormat } from '#sparql';

export type Report = (store: QuadStore, prefixes: Record<string, string>) => AsyncIterable<string>;

export function closureReport(options: { format?: string; inferredOnly?: boolean }): Report {
  const format = graphFormat(options.format ?? 'ntriples');
  return (store, prefixes) =>
    writeRdf(inBatches(store.current.quads(options.inferredOnly ? INFERRED_GRAPH : Scope.Entailed)), {
      format,
      prefixes,
    });
}

export function queryReport(query: Query, options: { format?: string }, fetch: Fetcher): Report {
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
