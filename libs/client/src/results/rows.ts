/** https://www.w3.org/TR/sparql11-results-json/ */
import type { BlankNode, Literal, NamedNode } from '@rdfjs/types';
import { DataFactory } from 'n3';
import { decoded, parseJson, unexpectedResponse, type Download } from '../http/download.js';
import type { OpenResults, ResultsHead } from './results.js';

/** Terms by variable name. An unbound variable is absent. */
export type Row<Variable extends string = string> = Readonly<
  Partial<Record<Variable, NamedNode | BlankNode | Literal>>
>;

export interface RowsHead extends ResultsHead {
  readonly variables: readonly string[];
}

interface JsonTerm {
  readonly type: string;
  readonly value: string;
  readonly datatype?: string;
  readonly 'xml:lang'?: string;
}

export type JsonRow = Readonly<Record<string, JsonTerm>>;

export interface JsonResults {
  readonly head?: { readonly vars?: readonly string[] };
  readonly results?: { readonly bindings?: readonly JsonRow[] };
  readonly boolean?: boolean;
}

export const RESULTS_MEDIA_TYPE = 'application/sparql-results+json';

function termOfJson({
  type,
  value,
  datatype,
  'xml:lang': language,
}: JsonTerm): NamedNode | BlankNode | Literal {
  if (type === 'uri') return DataFactory.namedNode(value);
  if (type === 'bnode') return DataFactory.blankNode(value);
  if (type !== 'literal' && type !== 'typed-literal') throw unexpectedResponse('made of RDF 1.1 terms');
  return DataFactory.literal(value, language || (datatype ? DataFactory.namedNode(datatype) : undefined));
}

export function rowOfJson(row: JsonRow): Row {
  return Object.fromEntries(Object.entries(row).map(([name, term]) => [name, termOfJson(term)]));
}

/** Cuts the rows out of a document as it arrives, so that `JSON.parse` can do the rest. */
class RowCutter {
  /** The document so far, without its rows. */
  outline = '';
  private row = '';
  private depth = 0;
  private isInBindings = false;
  private isInString = false;
  private isEscaped = false;

  /** The rows that this piece completes. */
  push(piece: string): JsonRow[] {
    const rows: string[] = [];
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (this.isInString) {
        this.isInString = this.isEscaped || character !== '"';
        this.isEscaped = !this.isEscaped && character === '\\';
      } else if (character === '"') {
        this.isInString = true;
      } else if (character === '{' || character === '[') {
        this.depth++;
        if (this.depth === 4 && this.isInBindings) start = at;
        if (this.depth !== 3) continue;
        this.outline += piece.slice(start, (start = at + 1));
        this.isInBindings = /"bindings"\s*:\s*\[$/.test(this.outline);
      } else if (character === '}' || character === ']') {
        this.depth--;
        if (!this.isInBindings || this.depth > 3) continue;
        if (this.depth === 3) rows.push(this.row + piece.slice(start, at + 1));
        this.isInBindings = this.depth === 3;
        [this.row, start] = ['', at];
      }
    }
    if (!this.isInBindings) this.outline += piece.slice(start);
    else if (this.depth > 3) this.row += piece.slice(start);
    return parseJson(`[${rows.join()}]`) as JsonRow[];
  }

  /** The variables, if the rows have begun and the head came before them. */
  earlyVariables(): readonly string[] | undefined {
    return this.isInBindings ? (parseJson(`${this.outline}]}}`) as JsonResults).head?.vars : undefined;
  }
}

export async function readRows(download: Download): Promise<OpenResults<Row, RowsHead>> {
  const { revision, mediaType } = download;
  if (!mediaType.endsWith('json')) {
    await download.cancel();
    throw unexpectedResponse(`a SELECT result in JSON, but ${mediaType}`);
  }
  const cutter = new RowCutter();
  const pieces = decoded(download);
  const variablesAtEnd = (): readonly string[] => {
    const { head, results } = parseJson(cutter.outline) as JsonResults;
    if (!head?.vars || !results?.bindings) throw unexpectedResponse('a SELECT result');
    return head.vars;
  };

  const early: JsonRow[][] = [];
  let variables: readonly string[] | undefined;
  while (!variables) {
    const next = await pieces.next();
    if (!next.done) early.push(cutter.push(next.value));
    variables = next.done ? variablesAtEnd() : cutter.earlyVariables();
  }
  async function* batches(): AsyncGenerator<Row[]> {
    try {
      for (const rows of early.splice(0)) yield rows.map(rowOfJson);
      for await (const piece of pieces) yield cutter.push(piece).map(rowOfJson);
      variablesAtEnd();
    } finally {
      await pieces.return(undefined);
    }
  }
  return { head: { revision, variables }, batches: batches() };
}
