import { isLiteral, type Prefixes } from '#rdf';
import { writeResults, type SelectResult, type SolutionRow } from '#sparql';
import { shortener } from './names.js';
import { printable } from './output.js';

/** A table of solutions for people, with prefixed names. */
export function solutionTable(result: SelectResult, prefixes: Prefixes): AsyncIterable<string> {
  const shorten = shortener(prefixes);
  // The writer shows a number bare only if it finds its datatype in full.
  const isBare = (term: string): boolean =>
    isLiteral(term) && /#(integer|decimal|double|boolean)>$/.test(term);
  async function* rows(): AsyncGenerator<SolutionRow[]> {
    for await (const batch of result.rows)
      yield batch.map((row) => row.map((term) => term && printable(isBare(term) ? term : shorten(term))));
  }
  return writeResults({ ...result, rows: rows() }, 'text');
}

/** Lines of columns under their headings. Numbers are set to the right. */
export function columns(
  headings: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): string[] {
  const cells = [headings, ...rows].map((row) => row.map((cell) => printable(cell.toLocaleString('en'))));
  const widths = headings.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  const pad = (cell: string, column: number): string =>
    typeof rows.at(0)?.[column] === 'number' ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}
