import type { Memory, SolutionRow, Variable } from '#sparql';

/** A row's terms with tabs between. No term holds a tab, and an unbound variable is the empty text. */
export type RowKey = string;

export type RowCount = readonly [key: RowKey, count: number];

const ENTRY_BYTES = 96;

export function keyOf(row: Readonly<SolutionRow>): RowKey {
  return row.join('\t');
}

export function rowOf(key: RowKey, width: number): SolutionRow {
  return width === 0 ? [] : key.split('\t').map((term) => term || undefined);
}

export function bytesOf(text: string): number {
  return ENTRY_BYTES + text.length;
}

/** Solutions with their numbers of duplicates. In a change, the number is negative for those that went. */
export class Bag {
  private readonly counts = new Map<RowKey, number>();

  constructor(
    readonly variables: readonly Variable[],
    private readonly memory: Memory,
  ) {}

  get isEmpty(): boolean {
    return this.counts.size === 0;
  }

  countOf(key: RowKey): number {
    return this.counts.get(key) ?? 0;
  }

  add(key: RowKey, count: number): void {
    this.set(key, this.countOf(key) + count);
  }

  set(key: RowKey, count: number): void {
    if (count === 0) {
      if (this.counts.delete(key)) this.memory.give(bytesOf(key));
      return;
    }
    const { size } = this.counts;
    if (this.counts.set(key, count).size > size) this.memory.take(bytesOf(key));
  }

  row(key: RowKey): SolutionRow {
    return rowOf(key, this.variables.length);
  }

  /** Turns a key of this bag into one over other variables. */
  projection(variables: readonly Variable[]): (key: RowKey) => RowKey {
    const columns = variables.map((variable) => this.variables.indexOf(variable));
    if (columns.length === this.variables.length && columns.every((column, index) => column === index))
      return (key) => key;
    return (key) => {
      const terms = key.split('\t');
      return keyOf(columns.map((column) => terms[column]));
    };
  }

  [Symbol.iterator](): Iterator<RowCount> {
    return this.counts.entries();
  }
}
