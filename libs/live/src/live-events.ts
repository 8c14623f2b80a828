// What a live query's readers are sent: the whole result once, and then the rows that each commit adds and removes.
import type { SolutionRow } from '#sparql';
import { bytesOf, rowOf, type RowCount } from './bag.js';

interface EventPlace {
  /** Whoever has seen this event can resume with it. */
  readonly id: string;
  readonly revision: number;
  /** About how much memory it holds. */
  readonly bytes: number;
}

/** Rows come once for each duplicate, and can be read any number of times. */
export type LiveEvent = EventPlace &
  (
    | { readonly type: 'snapshot'; readonly rows: Iterable<SolutionRow> }
    | {
        readonly type: 'delta';
        readonly added: Iterable<SolutionRow>;
        readonly removed: Iterable<SolutionRow>;
      }
  );

export function eventBytes(entries: readonly RowCount[]): number {
  return entries.reduce((sum, [key]) => sum + bytesOf(key), bytesOf(''));
}

/** The rows whose counts have this sign. */
export function rowsOf(entries: readonly RowCount[], width: number, sign: 1 | -1): Iterable<SolutionRow> {
  return {
    *[Symbol.iterator]() {
      for (const [key, count] of entries)
        for (let copy = 0; copy < sign * count; copy++) yield rowOf(key, width);
    },
  };
}
