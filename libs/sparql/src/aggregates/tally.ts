import { compareStrings, type TermText } from '#rdf';
import type { Aggregate } from '../algebra.js';
import { compareSortKeys, sortKey, type SortKey } from '../expressions/comparison.js';
import { Term } from '../expressions/term.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import { ACCUMULATORS, type Accumulator } from './accumulators.js';
import { Heap } from './heap.js';

interface Entry {
  readonly text: TermText;
  readonly key: SortKey | undefined;
  count: number;
  place: number;
}

const ascending = (left: Entry, right: Entry): number =>
  compareSortKeys(left.key as SortKey, right.key as SortKey) || compareStrings(left.text, right.text);

/**
 * One aggregate of a group whose values come and go, for rules and live queries. Its result depends on the
 * values alone: `SAMPLE` gives the least, `GROUP_CONCAT` sorts, and spelling decides between equal extremes.
 */
export class Tally {
  private readonly entries: Map<TermText, Entry> | undefined;
  private readonly total: Accumulator | undefined;
  private readonly order: Heap<Entry> | undefined;
  private errors = 0;

  constructor(
    private readonly aggregate: Aggregate,
    /** Gives what `GROUP_CONCAT` is to join in place of a value. */
    private readonly shown = (text: TermText): TermText => text,
  ) {
    const { name, distinct } = aggregate;
    if (name === 'count' || name === 'sum' || name === 'avg') this.total = ACCUMULATORS[name](aggregate);
    else if (name === 'max') this.order = new Heap((left, right) => ascending(right, left));
    else if (name !== 'group_concat') this.order = new Heap(ascending);
    if (distinct || !this.total) this.entries = new Map();
  }

  /** A negative count removes, and no text is an error. Returns how many more bytes it holds. */
  add(text: TermText | undefined, count: number): number {
    if (text === undefined) {
      this.errors += count;
      return 0;
    }
    const presence = this.entries ? this.keep(this.entries, text, count) : 0;
    this.total?.add(Term.ofText(text), this.aggregate.distinct ? presence : count);
    return presence * ((this.order ? 4 : 2) * ENTRY_BYTES + text.length);
  }

  result(): TermText | undefined {
    if (this.errors > 0 && !['count', 'sample'].includes(this.aggregate.name)) return undefined;
    return (this.order ? this.order.least : (this.total ?? this.concatenation()).result())?.text;
  }

  /** Returns 1 if the value is new, and -1 if its last copy went. */
  private keep(entries: Map<TermText, Entry>, text: TermText, count: number): number {
    let entry = entries.get(text);
    if (!entry) {
      entries.set(text, (entry = { text, key: this.order && sortKey(Term.ofText(text)), count, place: 0 }));
      this.order?.add(entry);
      return 1;
    }
    if ((entry.count += count) !== 0) return 0;
    entries.delete(text);
    this.order?.delete(entry);
    return -1;
  }

  private concatenation(): Accumulator {
    const joined = ACCUMULATORS.group_concat(this.aggregate);
    const entries = [...(this.entries?.values() ?? [])];
    for (const { text, count } of entries.sort((left, right) => compareStrings(left.text, right.text))) {
      const term = Term.ofText(this.shown(text));
      for (let left = this.aggregate.distinct ? 1 : count; left > 0; left--) joined.add(term, 1);
    }
    return joined;
  }
}
