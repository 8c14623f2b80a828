/** https://www.w3.org/TR/sparql11-results-json/, rdf-sparql-XMLres and sparql11-results-csv-tsv */
import {
  bareLiteral,
  CorollaryError,
  escapeXmlAttribute,
  escapeXmlText,
  fitsXml,
  iriOf,
  isBlank,
  isIri,
  isLiteral,
  labelOf,
  literalOf,
  type TermText,
} from '#rdf';
import type { AskResult, SelectResult, SolutionRow } from '../query.js';

export type ResultFormat = 'json' | 'xml' | 'csv' | 'tsv' | 'text';

export const RESULT_FORMATS: Readonly<Record<ResultFormat, { readonly mediaType: string }>> = {
  json: { mediaType: 'application/sparql-results+json' },
  xml: { mediaType: 'application/sparql-results+xml' },
  csv: { mediaType: 'text/csv' },
  tsv: { mediaType: 'text/tab-separated-values' },
  text: { mediaType: 'text/plain' },
};

interface Table {
  readonly head: string;
  row(terms: SolutionRow, isFirst: boolean): string;
  readonly tail: string;
}

/** A term's escapes are valid in JSON, so its text is cut up and never decoded. */
export function jsonTerm(term: TermText): string {
  if (isIri(term)) return `{"type":"uri","value":"${term.slice(1, -1)}"}`;
  if (isBlank(term)) return `{"type":"bnode","value":"${labelOf(term)}"}`;
  const end = term.lastIndexOf('"') + 1;
  if (end === term.length) return `{"type":"literal","value":${term}}`;
  const suffix =
    term[end] === '@' ? `"xml:lang":"${term.slice(end + 1)}"` : `"datatype":"${term.slice(end + 3, -1)}"`;
  return `{"type":"literal",${suffix},"value":${term.slice(0, end)}}`;
}

function jsonTable(variables: readonly string[]): Table {
  const keys = variables.map((name) => `${JSON.stringify(name)}:`);
  return {
    head: `{"head":{"vars":${JSON.stringify(variables)}},"results":{"bindings":[`,
    row(terms, isFirst) {
      let members = '';
      for (let column = 0; column < terms.length; column++) {
        const term = terms[column];
        if (term !== undefined) members += (members && ',') + keys[column] + jsonTerm(term);
      }
      return `${isFirst ? '' : ','}\n{${members}}`;
    },
    tail: '\n]}}\n',
  };
}

const XML_START = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">\n';

function xmlText(text: string): string {
  if (fitsXml(text)) return escapeXmlText(text);
  const message = "A result holds a control character that XML can't carry. Ask for JSON, CSV or TSV.";
  throw new CorollaryError('not-acceptable', 'format-cannot-hold-data', message);
}

function xmlTerm(term: TermText): string {
  if (isIri(term)) return `<uri>${xmlText(iriOf(term))}</uri>`;
  if (isBlank(term)) return `<bnode>${labelOf(term)}</bnode>`;
  const { lexical, language, datatype } = literalOf(term);
  const attribute = language ? ` xml:lang="${language}"` : ` datatype="${escapeXmlAttribute(datatype)}"`;
  return `<literal${term.endsWith('"') ? '' : attribute}>${xmlText(lexical)}</literal>`;
}

function xmlTable(variables: readonly string[]): Table {
  const binding = (term: TermText | undefined, column: number): string =>
    term === undefined ? '' : `<binding name="${variables[column]}">${xmlTerm(term)}</binding>`;
  return {
    head: `${XML_START}<head>${variables.map((name) => `<variable name="${name}"/>`).join('')}</head>\n<results>\n`,
    row: (terms) => `<result>${terms.map(binding).join('')}</result>\n`,
    tail: '</results>\n</sparql>\n',
  };
}

function csvField(term: TermText | undefined): string {
  if (term === undefined || isBlank(term)) return term ?? '';
  const text = isIri(term) ? iriOf(term) : literalOf(term).lexical;
  return /[",\r\n]|^$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As in Turtle, with numbers and booleans bare. */
function turtleField(term: TermText | undefined): string {
  if (term === undefined || !isLiteral(term) || !term.endsWith('>')) return term ?? '';
  return bareLiteral(term) ?? term;
}

/** One long cell is not worth padding every other row for. */
const MAX_COLUMN_WIDTH = 200;

/** The columns fit the first batch, so that a table of any length streams. */
function textTable(variables: readonly string[], sample: readonly SolutionRow[]): Table {
  const widths = variables.map((name, column) =>
    Math.min(
      Math.max(name.length, ...sample.map((terms) => turtleField(terms[column]).length)),
      MAX_COLUMN_WIDTH,
    ),
  );
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`;
  const header = line(variables);
  const rule = (mark: string): string => `${mark.repeat(header.length - 1)}\n`;
  return {
    head: rule('-') + header + rule('='),
    row: (terms) => line(terms.map(turtleField)),
    tail: rule('-'),
  };
}

const TABLES: Record<ResultFormat, (variables: readonly string[], sample: readonly SolutionRow[]) => Table> =
  {
    json: jsonTable,
    xml: xmlTable,
    csv: (variables) => ({
      head: `${variables.join(',')}\r\n`,
      row: (terms) => `${terms.map(csvField).join(',')}\r\n`,
      tail: '',
    }),
    tsv: (variables) => ({
      head: `${variables.map((name) => `?${name}`).join('\t')}\n`,
      row: (terms) => `${terms.map(turtleField).join('\t')}\n`,
      tail: '',
    }),
    text: textTable,
  };

const ANSWERS: Record<ResultFormat, (answer: boolean) => string> = {
  json: (answer) => `{"head":{},"boolean":${String(answer)}}\n`,
  xml: (answer) => `${XML_START}<head/>\n<boolean>${String(answer)}</boolean>\n</sparql>\n`,
  csv: (answer) => `_askResult\r\n${String(answer)}\r\n`,
  tsv: (answer) => `?_askResult\n${String(answer)}\n`,
  text: (answer) => (answer ? 'yes\n' : 'no\n'),
};

/** Yields nothing before the first batch or the end, so that an early failure can still be reported as one. */
export async function* writeResults(
  result: SelectResult | AskResult,
  format: ResultFormat,
): AsyncGenerator<string> {
  if (result.form === 'ask') {
    yield ANSWERS[format](await result.answer());
    return;
  }
  let table: Table | undefined;
  let rowCount = 0;
  for await (const batch of result.rows) {
    let chunk = table ? '' : (table = TABLES[format](result.variables, batch)).head;
    for (const terms of batch) chunk += table.row(terms, rowCount++ === 0);
    yield chunk;
  }
  const { head, tail } = table ?? TABLES[format](result.variables, []);
  if (!table || tail) yield table ? tail : head + tail;
}
