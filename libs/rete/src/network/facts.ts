/**
 * What truth maintenance knows about each row of the store, with an undo journal.
 *
 * - `rank` is fixed while a fact lives: 0 if it arrived as given, else above the premises that first gave it.
 * - `total` counts the rule instances, over linked facts, that derive it.
 * - `founded` counts those of them whose premises all have a lower rank. These cannot be circular.
 *
 * Neither counts an instance with a timed premise.
 */
import { grown, IntList, type Row } from '#rdf';
import { distinct, placeIn } from './distinct.js';

export const FactState = {
  /** The input asserts it, or an operator holds it. */
  Given: 1,
  /** It holds, and waits to be linked. */
  Queued: 2,
  /** It holds, and every instance that uses it is counted. */
  Linked: 4,
  /** Its predicate is a private relation. */
  Internal: 8,
  /** Somebody wants to know when its support changes. */
  Watched: 16,
  /** The journal has its values from before the transaction. */
  Saved: 32,
  /** It is linked, but rests on rounds: `TimedFacts` says in which it holds. */
  Timed: 64,
  /** It is timed, and does not hold in the last round. Only rules see it. */
  Passing: 128,
} as const;

export const LIVE = FactState.Queued | FactState.Linked;

/** The rank of every timed fact, and so the highest rank of every instance that uses one. */
export const TIMED_RANK = 2 ** 31 - 1;

export const RANK = 0;
export const TOTAL = 1;
export const FOUNDED = 2;
export const FIELDS = 3;

const ENTRY = 2 + FIELDS;
const { Saved, Passing } = FactState;

export class Facts {
  /** Both arrays are replaced when they grow. */
  states = new Uint8Array(64);
  fields = new Int32Array(64 * FIELDS);
  /** No fact has a higher rank. */
  topRank = 0;

  /** Rows that were blank before the transaction. Most are, in a load, and they need no more than this. */
  private readonly created = new IntList();
  private readonly journal = new IntList();

  get byteSize(): number {
    return this.states.byteLength + this.fields.byteLength + this.created.byteSize + this.journal.byteSize;
  }

  /** Makes room for every row below `limit`. */
  reserve(limit: number): void {
    if (limit <= this.states.length) return;
    this.states = grown(this.states, limit);
    const fields = new Int32Array(this.states.length * FIELDS);
    fields.set(this.fields);
    this.fields = fields;
  }

  has(row: Row, mask: number): boolean {
    return row < this.states.length && (this.states[row] & mask) !== 0;
  }

  /** Whether the fact is part of the result. */
  holds(row: Row): boolean {
    return this.has(row, LIVE) && !this.has(row, Passing);
  }

  rank(row: Row): number {
    return this.fields[row * FIELDS + RANK];
  }

  /** Comes before any change to a row, and returns its state. */
  edit(row: Row): number {
    if (row >= this.states.length) this.reserve(row + 1);
    const state = this.states[row];
    if (state & Saved) return state;
    if (state === 0) {
      this.created.push(row);
    } else {
      this.journal.push(row);
      this.journal.push(state);
      for (let field = 0; field < FIELDS; field++) this.journal.push(this.fields[row * FIELDS + field]);
    }
    return (this.states[row] = state | Saved);
  }

  /** Visits the rows that the transaction has edited, and that held no fact before it. */
  forEachCreated(visit: (row: Row) => void): void {
    for (let at = 0; at < this.created.length; at++) visit(this.created.items[at]);
    const { items, length } = this.journal;
    for (let at = 0; at < length; at += ENTRY) if (items[at + 1] & Passing) visit(items[at]);
  }

  commit(): void {
    const { created, journal } = this;
    for (let at = 0; at < created.length; at++) this.keep(created.items[at]);
    for (let at = 0; at < journal.length; at += ENTRY) this.keep(journal.items[at]);
    created.clear();
    journal.clear();
  }

  rollback(): void {
    const { created, journal, states, fields } = this;
    for (let at = 0; at < created.length; at++) this.blank(created.items[at]);
    for (let at = 0; at < journal.length; at += ENTRY) {
      const row = journal.items[at];
      states[row] = journal.items[at + 1];
      for (let field = 0; field < FIELDS; field++)
        fields[row * FIELDS + field] = journal.items[at + 2 + field];
    }
    created.clear();
    journal.clear();
  }

  /** Renumbers the ranks from 0 without gaps. Their order stays, and so does every count. */
  compactRanks(): void {
    const { fields } = this;
    const ranks = new Int32Array(fields.length / FIELDS + 1);
    for (let row = 0; row < ranks.length - 1; row++) ranks[row] = this.rank(row) % TIMED_RANK;
    const used = distinct(ranks);
    for (let at = RANK; at < fields.length; at += FIELDS)
      if (fields[at] !== TIMED_RANK) fields[at] = placeIn(used, fields[at]);
    this.topRank = used.length - 1;
  }

  private keep(row: Row): void {
    if (this.states[row] & LIVE) this.states[row] &= ~Saved;
    else this.blank(row);
  }

  private blank(row: Row): void {
    this.states[row] = 0;
    for (let field = 0; field < FIELDS; field++) this.fields[row * FIELDS + field] = 0;
  }
}
