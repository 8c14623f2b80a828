import type { TermText } from '#rdf/portable';
import { isNumber, valueOf } from './values.js';

/** A spreadsheet runs a cell that begins so, also in full-width characters or after spaces. */
const FORMULA = /^(?:[\t\r\n]|[\s"]*[=+\-@＝＋－＠])/;

/** The byte-order mark makes Excel read it as UTF-8. */
export function spreadsheetCsv(variables: readonly string[], rows: readonly (readonly TermText[])[]): string {
  const lines = [variables, ...rows.map((row) => row.map(cellOf))].map((cells) => `${cells.join(',')}\r\n`);
  return `\uFEFF${lines.join('')}`;
}

function cellOf(term: TermText): string {
  const text = valueOf(term);
  if (text === '' || isNumber(term)) return text;
  // Where the separator is a semicolon or a tab, these begin a cell whatever the quotes say.
  const guarded = text.replace(/[;\t\r\n](?=[ "]*[=+\-@＝＋－＠])/g, "$&'");
  return `"${FORMULA.test(text) ? "'" : ''}${guarded.replaceAll('"', '""')}"`;
}
