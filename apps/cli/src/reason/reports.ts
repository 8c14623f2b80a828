// What `corollary reason` prints. A report is made first, so that a bad format shows before any work is done.
import { inBatches, INFERRED_GRAPH, Scope, type QuadStore } from '#rdf';
import {
  executeQuery,
  parseQuery,
  RESULT_FORMATS,
  writeResults,
  type Query,
  type ResultFormat,
} from '#sparql';
import { inFile } from '../failure.js';
import { defaultTableFormat, unknownOutputFormat } from '../files/formats.js';
import type { Inputs } from '../files/inputs.js';
import { urlOf } from '../files/open.js';
import { dataWriter } from '../files/write-data.js';
import { solutionTable } from '../terminal/tables.js';

export interface ReportOptions {
  readonly inferredOnly?: boolean;
  readonly query?: string;
  readonly format?: string;
  readonly outputColumns?: string;
}

export type Report = (store: QuadStore) => AsyncIterable<string>;

export async function reportOf(options: ReportOptions, inputs: Inputs): Promise<Report> {
  const { query: file, format, outputColumns } = options;
  if (file === undefined) {
    const write = dataWriter(format ?? 'ntriples', outputColumns, inputs);
    return (store) =>
      write(inBatches(store.current.quads(options.inferredOnly ? INFERRED_GRAPH : Scope.Entailed)));
  }
  const text = await inputs.text(file);
  return queryReport(await inFile(file, () => parseQuery(text, { base: urlOf(file) })), options, inputs);
}

function queryReport(query: Query, { format, outputColumns }: ReportOptions, inputs: Inputs): Report {
  const isTable = query.form === 'select' || query.form === 'ask';
  const table = tableFormat((isTable && format) || defaultTableFormat());
  const write = dataWriter((!isTable && format) || 'ntriples', outputColumns, inputs);
  return (store) => {
    const result = executeQuery(query, store.current, { fetch: inputs.fetch });
    if (result.form === 'graph') return write(result.quads, result.prefixes);
    if (result.form === 'ask' || table !== 'text') return writeResults(result, table);
    return solutionTable(result, { ...inputs.prefixes, ...query.prefixes });
  };
}

function tableFormat(name: string): ResultFormat {
  const plain = name.toLowerCase();
  if (Object.hasOwn(RESULT_FORMATS, plain)) return plain as ResultFormat;
  throw unknownOutputFormat(name, "this query's result", Object.keys(RESULT_FORMATS));
}
