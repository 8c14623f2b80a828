import { NO_TERM, type TermText } from '#rdf';
import type { Execution } from '../runtime/execution.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import type { Solutions, Task } from '../runtime/task.js';
import { NO_TUPLE, ONLY_SLOT, TupleList, TupleSet } from '../runtime/tuples.js';

/** A bit mask says which columns an index covers. */
const INDEXED_COLUMNS = 30;
const RELATION_BYTES = 10 * ENTRY_BYTES;

/** Chains the tuples that have the same terms in some columns. */
interface Index {
  readonly slots: readonly number[];
  readonly keys: TupleSet;
  /** By key, and by tuple. */
  readonly first: TupleList;
  readonly next: TupleList;
}

/** Solutions that are kept, to be hash-joined with the row. An index is built for each set of bound columns met. */
export class Relation {
  private readonly tuples: TupleList;
  private readonly indexes = new Map<number, Index>();
  /** The columns in which some solution is unbound, and so agrees with any term. */
  private gaps = 0;

  /** @param slots Where each column is joined. */
  constructor(
    private readonly slots: readonly number[],
    private readonly execution: Execution,
  ) {
    execution.memory.take(RELATION_BYTES);
    this.tuples = new TupleList(slots.length, execution.memory);
  }

  static *of(
    solutions: Iterable<readonly (TermText | undefined)[]>,
    slots: readonly number[],
    execution: Execution,
  ): Task<Relation> {
    const relation = new Relation(slots, execution);
    const columns = [...slots.keys()];
    for (const solution of solutions) {
      if (execution.tick()) yield execution.pause();
      const ids = solution.map((text) => (text === undefined ? NO_TERM : execution.terms.idOf(text)));
      relation.add(ids, columns);
    }
    return relation;
  }

  add(row: readonly number[], from: readonly number[]): void {
    this.tuples.append(row, from);
    for (let column = 0; column < from.length; column++)
      if (row[from[column]] === NO_TERM) this.gaps |= 1 << column;
  }

  /** @param mustOverlap Leaves out the solutions that share no bound variable with the row, for `MINUS`. */
  *join(mustOverlap = false): Solutions {
    const { slots, tuples, execution } = this;
    const { row } = execution;
    const before = slots.map((slot) => row[slot]);
    if (mustOverlap && before.every((id) => id === NO_TERM)) return;
    let mask = 0;
    for (let column = 0; column < slots.length && column < INDEXED_COLUMNS; column++) {
      if (before[column] !== NO_TERM) mask |= 1 << column;
    }
    mask &= ~this.gaps;
    const index = mask === 0 ? undefined : (this.indexes.get(mask) ?? (yield* this.buildIndex(mask)));
    let tuple = 0;
    if (index) {
      const key = index.keys.find(row, index.slots);
      tuple = key === NO_TUPLE ? key : index.first.at(key, 0);
    }
    for (; tuple !== NO_TUPLE && tuple < tuples.size; tuple = index ? index.next.at(tuple, 0) : tuple + 1) {
      if (execution.tick()) yield execution.pause();
      let agrees = true;
      let overlaps = false;
      for (let column = 0; column < slots.length; column++) {
        const id = tuples.at(tuple, column);
        if (before[column] === NO_TERM) row[slots[column]] = id;
        else if (id === before[column]) overlaps = true;
        else agrees &&= id === NO_TERM;
      }
      if (agrees && (overlaps || !mustOverlap)) yield;
    }
    for (let column = 0; column < slots.length; column++) row[slots[column]] = before[column];
  }

  private *buildIndex(mask: number): Task<Index> {
    const { tuples, execution } = this;
    const allColumns = [...this.slots.keys()];
    const columns = allColumns.filter((column) => column < INDEXED_COLUMNS && mask & (1 << column));
    const keys = new TupleSet(columns.length, execution.memory);
    const [first, next] = [new TupleList(1, execution.memory), new TupleList(1, execution.memory)];
    const solution: number[] = [];
    for (let tuple = 0; tuple < tuples.size; tuple++) {
      if (execution.tick()) yield execution.pause();
      tuples.copyTo(tuple, solution, allColumns);
      const key = keys.intern(solution, columns);
      if (key === first.size) first.append([NO_TUPLE], ONLY_SLOT);
      next.append([first.at(key, 0)], ONLY_SLOT);
      first.set(key, 0, tuple);
    }
    const index = { slots: columns.map((column) => this.slots[column]), keys, first, next };
    this.indexes.set(mask, index);
    return index;
  }
}
