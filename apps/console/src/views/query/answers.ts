import { formOf, isOrdered } from '../../rdf/query-form.js';
import type { DatasetApi, Delta, Receipt, Row, Table } from '../../server/index.js';

/** A page can't hold every result. A download has them all. */
export const MAX_ROWS = 10_000;

export type Answer =
  | { readonly form: 'select' | 'graph'; readonly table: Table; readonly delta?: Delta }
  | { readonly form: 'ask'; readonly holds: boolean }
  | { readonly form: 'update'; readonly receipt: Receipt };

export interface Request {
  readonly text: string;
  readonly infer: boolean;
  readonly isLive: boolean;
}

/** The answer to a query, and for a live one each answer after it. */
export async function* answers(
  api: DatasetApi,
  { text, infer, isLive }: Request,
  signal: AbortSignal,
): AsyncGenerator<Answer> {
  const form = formOf(text);
  const options = { infer, signal, limit: MAX_ROWS };
  if (form === 'update') yield { form, receipt: await api.update(text, infer) };
  else if (form === 'ask') yield { form, holds: await api.ask(text, options) };
  else if (form === 'graph') yield { form, table: await api.construct(text, options) };
  else if (!isLive) yield { form, table: await api.select(text, options) };
  else {
    let table: Table = { variables: [], rows: [], isCut: false };
    for await (const event of api.live(text, options)) {
      if ('variables' in event) yield { form, table: (table = event) };
      else {
        table = { ...table, rows: afterDelta(table.rows, event) };
        // A delta does not say where its rows belong.
        if (isOrdered(text))
          table = { ...table, rows: inOrderOf((await api.select(text, options)).rows, table.rows) };
        yield { form, table, delta: event };
      }
    }
  }
}

const keyOf = (row: Row): string => row.join('\n');

/** New rows come first, where they are seen. A row that is there twice goes once for each removal. */
export function afterDelta(
  rows: readonly Row[],
  { added, removed }: Pick<Delta, 'added' | 'removed'>,
): Row[] {
  const leaving = new Map<string, number>();
  for (const key of removed.map(keyOf)) leaving.set(key, (leaving.get(key) ?? 0) + 1);
  const stays = (row: Row): boolean => {
    const times = leaving.get(keyOf(row)) ?? 0;
    if (times > 0) leaving.set(keyOf(row), times - 1);
    return times === 0;
  };
  return [...added, ...(removed.length === 0 ? rows : rows.filter(stays))];
}

function inOrderOf(ordered: readonly Row[], rows: readonly Row[]): Row[] {
  const places = new Map(ordered.map((row, index) => [keyOf(row), index]));
  const placeOf = (row: Row): number => places.get(keyOf(row)) ?? ordered.length;
  return rows.toSorted((left, right) => placeOf(left) - placeOf(right));
}
