/**
 * Keeps the entries of a list in place while its end is replaced, as it is when a member is appended.
 *
 * Every entry rests on the one fact that the list ends. An append takes that fact's instance away, and brings one of a
 * higher rank a few steps later. So the fact starts with a rank that leaves room for the list to double, and its
 * deletion waits until the additions have settled. If it has a founded instance again by then, nothing happens to it.
 */
import type { Row, TermId } from '#rdf';

const [MIN_ROOM, MAX_ROOM] = [64, 2 ** 16];
/** Lists that are derived from lists must not add up their room until the ranks overflow. */
const MAX_RANK_WITH_ROOM = 2 ** 28;

export class ListEnds {
  private waiting = new Set<Row>();
  private overdue = new Set<Row>();

  constructor(readonly relation: TermId) {}

  rankWithRoom(rank: number): number {
    return rank > MAX_RANK_WITH_ROOM ? rank : rank + Math.min(MAX_ROOM, Math.max(MIN_ROOM, rank));
  }

  /** For a fact that has lost its last founded instance: says whether its deletion can wait. */
  postpone(row: Row): boolean {
    if (this.overdue.has(row)) return false;
    this.waiting.add(row);
    return true;
  }

  /** The facts that have waited. They won't wait again until this is next called. */
  takeOverdue(): ReadonlySet<Row> {
    if (this.waiting.size + this.overdue.size > 0) [this.overdue, this.waiting] = [this.waiting, new Set()];
    return this.overdue;
  }

  clear(): void {
    this.waiting.clear();
    this.overdue.clear();
  }
}
