import type { Download } from '#client';
import { declaredPrefixes, RDF_FORMATS, type Prefixes } from '#rdf';
import { RESULT_FORMATS, type ResultFormat, type SolutionRow } from '#sparql';
import { defaultTableFormat, rdfFormatNamed, unknownOutputFormat } from '../files/formats.js';
import { print, printLines } from '../terminal/output.js';
import { solutionTable } from '../terminal/tables.js';
import { connectTo, registeredPrefixes, type ClientOptions } from './connection.js';
import { sparqlText } from './sparql-text.js';

interface QueryOptions extends ClientOptions {
  readonly format?: string;
  readonly infer: boolean;
  readonly timeout?: number;
}

/** So many rows set the widths of a table's columns. */
const BATCH_ROWS = 1000;

export async function query(
  dataset: string,
  argument: string | undefined,
  options: QueryOptions,
): Promise<void> {
  const { format, infer, timeout } = options;
  // Only the server knows the query's form, so a format is asked for both as a table's and as a graph's.
  const name = format?.toLowerCase() ?? defaultTableFormat();
  const table = Object.hasOwn(RESULT_FORMATS, name) ? (name as ResultFormat) : undefined;
  const graph = name === 'text' ? 'turtle' : format === undefined ? 'ntriples' : rdfFormatNamed(name);
  const tableType = table && RESULT_FORMATS[table === 'text' ? 'tsv' : table].mediaType;
  const wanted = [tableType, graph && RDF_FORMATS[graph].mediaType].filter((type) => type !== undefined);
  if (wanted.length === 0)
    throw unknownOutputFormat(name, 'a result', [
      ...Object.keys(RESULT_FORMATS),
      ...Object.keys(RDF_FORMATS),
    ]);

  const text = await sparqlText(argument);
  const connection = connectTo(dataset, options);
  const prefixes = table === 'text' ? await registeredPrefixes(connection) : {};
  const download = await connection.query(text, { accept: wanted.join(', '), infer, timeout });
  if (!wanted.includes(download.mediaType)) {
    await download.cancel();
    throw unknownOutputFormat(name, "this query's result", Object.keys(table ? RDF_FORMATS : RESULT_FORMATS));
  }
  const isForPeople = table === 'text' && download.mediaType === tableType;
  await (isForPeople ? printTable(download, { ...prefixes, ...declaredPrefixes(text) }) : print(download));
}

/** The cells of TSV results are terms as in Turtle, with every tab and line break escaped. */
async function printTable(tsv: Download, prefixes: Prefixes): Promise<void> {
  const lines = linesOf(tsv);
  const nextLine = async (): Promise<string> => (await lines.next()).value ?? '';
  const variables = (await nextLine()).split('\t').map((variable) => variable.slice(1));
  if (variables.join() === '_askResult') return printLines([(await nextLine()) === 'true' ? 'yes' : 'no']);
  async function* rows(): AsyncGenerator<SolutionRow[]> {
    const batch: SolutionRow[] = [];
    for await (const line of lines) if (batch.push(line.split('\t')) === BATCH_ROWS) yield batch.splice(0);
    if (batch.length > 0) yield batch;
  }
  await print(solutionTable({ form: 'select', variables, rows: rows() }, prefixes));
}

async function* linesOf(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<string, undefined> {
  const decoder = new TextDecoder();
  let unfinished = '';
  for await (const chunk of bytes) {
    const lines = (unfinished + decoder.decode(chunk, { stream: true })).split('\n');
    unfinished = lines.pop() ?? '';
    yield* lines;
  }
}
