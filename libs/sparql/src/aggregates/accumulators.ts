/** https://www.w3.org/TR/sparql11-query/#aggregateAlgebra for a query, which only adds. `Tally` also removes. */
import type { Aggregate } from '../algebra.js';
import { compareSortKeys, sortKey, type SortKey } from '../expressions/comparison.js';
import { joinStrings } from '../expressions/strings.js';
import { stringResult, type Result } from '../expressions/term.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import { Sum } from './sum.js';

/** One aggregate of one group. An error makes any but `COUNT` and `SAMPLE` an error. */
export interface Accumulator {
  /** Returns how many more bytes it holds. Only `COUNT`, `SUM` and `AVG` take a count other than 1. */
  add(term: Result, count: number): number;
  result(): Result;
}

/** With a sign of 0 no value beats another, which is `SAMPLE`. */
class Extreme implements Accumulator {
  private best: Result;
  private key: SortKey | undefined;
  private hasFailed = false;

  constructor(private readonly sign: number) {}

  add(term: Result): number {
    if (this.sign === 0 && (this.best || !term)) return 0;
    this.hasFailed ||= !term;
    const key = sortKey(term);
    if (this.key && compareSortKeys(key, this.key) * this.sign <= 0) return 0;
    const growth = 2 * key.text.length + (this.key ? -2 * this.key.text.length : 4 * ENTRY_BYTES);
    [this.best, this.key] = [term, key];
    return growth;
  }

  result(): Result {
    return this.hasFailed ? undefined : this.best;
  }
}

class Concatenation implements Accumulator {
  private parts: string[] | undefined = [];

  constructor(private readonly separator: string) {}

  add(term: Result): number {
    const part = term?.lexical;
    if (part === undefined) this.parts = undefined;
    return part !== undefined && this.parts?.push(part) ? ENTRY_BYTES + 2 * part.length : 0;
  }

  result(): Result {
    return stringResult(this.parts && joinStrings(this.parts, this.separator));
  }
}

export const ACCUMULATORS: Record<Aggregate['name'], (aggregate: Aggregate) => Accumulator> = {
  count: () => new Sum('count'),
  sum: () => new Sum('sum'),
  avg: () => new Sum('avg'),
  min: () => new Extreme(-1),
  max: () => new Extreme(1),
  sample: () => new Extreme(0),
  group_concat: ({ separator }) => new Concatenation(separator ?? ' '),
};
