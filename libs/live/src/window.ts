/**
 * The answers of `ORDER BY` with `LIMIT`. All the solutions wait in a heap, so a commit costs its own change, and
 * then as many steps as there are answers up to the window's end. Solutions that tie go by their text.
 */
import { compareSortKeys, Heap, sortKeyOf, type Memory, type SortKey, type Variable } from '#sparql';
import { bytesOf, type Bag, type RowCount, type RowKey } from './bag.js';
import { forEach } from './pacer.js';

export interface WindowPlan {
  readonly keys: readonly { readonly variable: Variable; readonly descending: boolean }[];
  readonly offset: number;
  readonly limit: number;
  readonly isDistinct: boolean;
}

interface Entry {
  readonly row: RowKey;
  readonly keys: readonly SortKey[];
  place: number;
}

export class Window {
  private readonly entries = new Map<RowKey, Entry>();
  private readonly heap = new Heap<Entry>((left, right) => this.compare(left, right));

  /** @param solutions The answers with their sort keys, before they are cut. */
  constructor(
    private readonly plan: WindowPlan,
    private readonly solutions: Bag,
    private readonly memory: Memory,
  ) {}

  /** Call it once these rows of the solutions have their new counts. */
  follow(changed: Iterable<RowCount>): Promise<void> {
    const { entries, heap, solutions, memory } = this;
    const columns = this.plan.keys.map(({ variable }) => solutions.variables.indexOf(variable));
    return forEach(changed, ([row]) => {
      const known = entries.get(row);
      const bytes = (1 + columns.length) * bytesOf(row);
      if (known && solutions.countOf(row) === 0) {
        entries.delete(row);
        heap.delete(known);
        memory.give(bytes);
      } else if (!known) {
        memory.take(bytes);
        const terms = solutions.row(row);
        const entry = { row, keys: columns.map((column) => sortKeyOf(terms[column])), place: 0 };
        entries.set(row, entry);
        heap.add(entry);
      }
    });
  }

  /** In the query's order. */
  async answers(variables: readonly Variable[]): Promise<RowCount[]> {
    const { heap, solutions } = this;
    const { offset, limit, isDistinct } = this.plan;
    const project = solutions.projection(variables);
    const [taken, seen, answers]: [Entry[], Set<RowKey>, RowCount[]] = [[], new Set(), []];
    let passed = 0;
    function* inOrder(): Generator<Entry> {
      for (let entry = heap.least; entry && passed < offset + limit; entry = heap.least) {
        heap.delete(entry);
        taken.push(entry);
        yield entry;
      }
    }
    await forEach(inOrder(), ({ row }) => {
      const answer = project(row);
      const count = isDistinct ? Number(seen.size < seen.add(answer).size) : solutions.countOf(row);
      const inside = Math.min(passed + count, offset + limit) - Math.max(passed, offset);
      if (inside > 0) answers.push([answer, inside]);
      passed += count;
    });
    await forEach(taken, (entry) => heap.add(entry));
    return answers;
  }

  private compare(left: Entry, right: Entry): number {
    for (const [index, { descending }] of this.plan.keys.entries()) {
      const sign = compareSortKeys(left.keys[index], right.keys[index]);
      if (sign !== 0) return descending ? -sign : sign;
    }
    return left.row < right.row ? -1 : 1;
  }
}
