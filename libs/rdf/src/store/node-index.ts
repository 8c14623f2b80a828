import { grown } from './arrays.js';
import { Chains } from './chains.js';
import type { TermId } from './dictionary.js';
import { RowHash } from './row-hash.js';
import { NO_ROW, type Row, type Rows } from './rows.js';

/**
 * Indexes triples by one node (the subject or the object), alone and together with the predicate.
 *
 * One chain a node serves both: the rows that share a predicate stand together in it, as a group, and a
 * hash finds each group's first row. A scan of a group ends where the predicate changes.
 */
export class NodeIndex {
  readonly chains = new Chains();
  private readonly groups: RowHash;
  /** Kept at each group's first row. */
  private groupSizes = new Int32Array(64);
  private nodesByPredicate = new Int32Array(64);

  constructor(rows: Rows, nodeColumn: number, predicateColumn: number) {
    this.groups = new RowHash(rows, nodeColumn, predicateColumn, predicateColumn);
  }

  get byteSize(): number {
    return (
      this.chains.byteSize +
      this.groups.byteSize +
      this.groupSizes.byteLength +
      this.nodesByPredicate.byteLength
    );
  }

  /** The first row with this node and predicate. */
  group(node: TermId, predicate: TermId): Row {
    return this.groups.find(node, predicate, predicate);
  }

  /** The size of the group that begins at `first`; 0 for `NO_ROW`. */
  groupSize(first: Row): number {
    return this.groupSizes[first];
  }

  /** How many different nodes occur with this predicate. */
  distinctNodes(predicate: TermId): number {
    return predicate < this.nodesByPredicate.length ? this.nodesByPredicate[predicate] : 0;
  }

  insert(node: TermId, predicate: TermId, row: Row): void {
    if (row >= this.groupSizes.length) this.groupSizes = grown(this.groupSizes, row);
    const slot = this.groups.probe(node, predicate, predicate);
    const first = this.groups.rowAt(slot);
    this.chains.insert(node, row, first);
    if (first !== NO_ROW) {
      this.groupSizes[first]++;
      return;
    }
    this.groupSizes[row] = 1;
    this.groups.put(slot, row);
    if (predicate >= this.nodesByPredicate.length)
      this.nodesByPredicate = grown(this.nodesByPredicate, predicate);
    this.nodesByPredicate[predicate]++;
  }

  remove(node: TermId, predicate: TermId, row: Row): void {
    const slot = this.groups.probe(node, predicate, predicate);
    const first = this.groups.rowAt(slot);
    const remaining = --this.groupSizes[first];
    if (remaining === 0) {
      this.groups.vacate(slot);
      this.nodesByPredicate[predicate]--;
    } else if (first === row) {
      const successor = this.chains.next(row);
      this.groupSizes[successor] = remaining;
      this.groups.put(slot, successor);
    }
    this.chains.remove(node, row);
  }
}
