import type { Row as Bindings } from '#client';
import { termText, type TermText } from '#rdf/portable';

/** A term for each variable, or the empty text where it is unbound. */
export type Row = readonly TermText[];

export interface Table {
  readonly variables: readonly string[];
  readonly rows: readonly Row[];
  /** Whether the result has more rows than were asked for. */
  readonly isCut: boolean;
}

export interface Delta {
  readonly revision: number;
  readonly added: readonly Row[];
  readonly removed: readonly Row[];
}

export function rowOf(bindings: Bindings, variables: readonly string[]): Row {
  return variables.map((name) => {
    const term = Object.hasOwn(bindings, name) ? bindings[name] : undefined;
    return term ? termText(term) : '';
  });
}

/** Leaving the stream at the limit closes the connection, which stops the query. */
export async function tableOf<Item>(
  variables: readonly string[],
  items: AsyncIterable<Item>,
  toRow: (item: Item) => Row,
  limit = Infinity,
): Promise<Table> {
  const rows: Row[] = [];
  for await (const item of items) {
    if (rows.length === limit) return { variables, rows, isCut: true };
    rows.push(toRow(item));
  }
  return { variables, rows, isCut: false };
}
