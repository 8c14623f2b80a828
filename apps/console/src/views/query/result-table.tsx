import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { count } from '../../parts/format.js';
import { Scroller } from '../../parts/layout.js';
import { Term } from '../../parts/term.js';
import { compareValues, valueOf } from '../../rdf/values.js';
import type { Delta, Row, Table } from '../../server/index.js';
import { useDataset } from '../../state/dataset.js';

const PAGE_ROWS = 50;
const REMOVED_ROWS = 10;

interface ResultTableProps {
  table: Table;
  /** The last change of a live result. */
  delta?: Delta;
  filter: string;
}

export function ResultTable({ table: { variables, rows }, delta, filter }: ResultTableProps): VNode {
  const { names } = useDataset();
  const [order, setOrder] = useState<{ column: number; sign: number }>();
  const [wantedPage, setPage] = useState(0);
  const arranged = useMemo(() => {
    const wanted = filter.trim().toLowerCase();
    const has = (term: string): boolean =>
      `${valueOf(term)}\n${names.spell(term)}`.toLowerCase().includes(wanted);
    const kept = wanted === '' ? rows : rows.filter((row) => row.some(has));
    if (!order) return kept;
    return kept.toSorted(
      (left, right) => order.sign * compareValues(left[order.column], right[order.column]),
    );
  }, [rows, filter, order]);
  const added = useMemo(() => new Set(delta?.added), [delta]);
  const pages = Math.max(1, Math.ceil(arranged.length / PAGE_ROWS));
  const page = Math.min(wantedPage, pages - 1);
  const first = page * PAGE_ROWS;

  const sortBy = (column: number): void => {
    if (order?.column !== column) setOrder({ column, sign: 1 });
    else setOrder(order.sign > 0 ? { column, sign: -1 } : undefined);
    setPage(0);
  };
  const line = (row: Row, mark: string | number, kind?: string): VNode => (
    <tr class={kind}>
      <td class="row-number" aria-label={kind}>
        {mark}
      </td>
      {row.map((term) => (
        <td>{term !== '' && <Term key={term} term={term} />}</td>
      ))}
    </tr>
  );

  return (
    <>
      <Scroller label="Rows">
        <table class="results">
          <thead>
            <tr>
              <th>
                <span class="unseen">Row</span>
              </th>
              {variables.map((variable, column) => (
                <th
                  aria-sort={
                    order?.column === column ? (order.sign > 0 ? 'ascending' : 'descending') : undefined
                  }
                >
                  <button type="button" onClick={() => sortBy(column)}>
                    {variable}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {page === 0 && delta?.removed.slice(0, REMOVED_ROWS).map((row) => line(row, '−', 'removed'))}
            {arranged
              .slice(first, first + PAGE_ROWS)
              .map((row, index) => (added.has(row) ? line(row, '+', 'added') : line(row, first + index + 1)))}
          </tbody>
        </table>
      </Scroller>
      {(pages > 1 || arranged.length < rows.length) && (
        <div class="toolbar">
          <p class="muted" role="status">
            {arranged.length === 0
              ? 'No row has that text.'
              : `${count(first + 1)} to ${count(Math.min(first + PAGE_ROWS, arranged.length))} of ${count(arranged.length)}`}
          </p>
          <button type="button" class="button aside" disabled={page === 0} onClick={() => setPage(page - 1)}>
            Previous
          </button>
          <button
            type="button"
            class="button"
            disabled={page === pages - 1}
            onClick={() => setPage(page + 1)}
          >
            Next
          </button>
        </div>
      )}
    </>
  );
}
