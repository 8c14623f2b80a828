import { NO_ROW, type Row, type Rows } from './rows.js';

const MAX_LOAD = 0.7;
const EMPTY = 0;
/** A mark has five bits of the key's hash, never all zero, and above them its distance from its first slot. */
const DISTANCE_SHIFT = 5;
const CHECK_MASK = (1 << DISTANCE_SHIFT) - 1;
/** This distance stands for any larger one too. */
const FAR = 7;

/**
 * Finds a row by three of its columns; a two-column key names its last column twice.
 *
 * A slot holds only the row, since the row holds the key. Reading a row usually misses the processor's cache,
 * so each slot also has a byte, its mark, that rules out most keys and says where the entry belongs.
 */
export class RowHash {
  private slots = new Int32Array(16);
  private marks = new Uint8Array(16);
  private count = 0;
  /** The mark that the key last probed for would have in its slot. */
  private probedMark = EMPTY;

  constructor(
    private readonly rows: Rows,
    private readonly firstColumn: number,
    private readonly secondColumn: number,
    private readonly thirdColumn: number,
  ) {}

  get byteSize(): number {
    return this.slots.byteLength + this.marks.byteLength;
  }

  find(first: number, second: number, third: number): Row {
    return this.rowAt(this.probe(first, second, third));
  }

  /** The slot of this key, taken or not. It is valid until the hash changes or is probed again. */
  probe(first: number, second: number, third: number): number {
    const { marks } = this;
    const mask = marks.length - 1;
    const hash = hashKey(first, second, third);
    for (let slot = hash & mask, mark = checkOf(hash); ; slot = (slot + 1) & mask) {
      const held = marks[slot];
      if (held === EMPTY || (held === mark && this.hasKey(this.slots[slot], first, second, third))) {
        this.probedMark = mark;
        return slot;
      }
      if (mark < FAR << DISTANCE_SHIFT) mark += 1 << DISTANCE_SHIFT;
    }
  }

  rowAt(slot: number): Row {
    return this.marks[slot] === EMPTY ? NO_ROW : this.slots[slot];
  }

  /** Puts a row, whose cells are already written, into the slot of its key. */
  put(slot: number, row: Row): void {
    const isNew = this.marks[slot] === EMPTY;
    this.slots[slot] = row;
    this.marks[slot] = this.probedMark;
    if (isNew && ++this.count > this.slots.length * MAX_LOAD) this.rehash();
  }

  /** Later entries move back into the hole, so the table needs no tombstones. */
  vacate(hole: number): void {
    const { slots, marks } = this;
    const mask = slots.length - 1;
    for (let slot = (hole + 1) & mask; marks[slot] !== EMPTY; slot = (slot + 1) & mask) {
      let distance = marks[slot] >> DISTANCE_SHIFT;
      if (distance === FAR) distance = (slot - this.hashOf(slots[slot])) & mask;
      distance -= (slot - hole) & mask;
      if (distance < 0) continue;
      slots[hole] = slots[slot];
      marks[hole] = markOf(marks[slot] & CHECK_MASK, distance);
      hole = slot;
    }
    marks[hole] = EMPTY;
    this.count--;
  }

  private hasKey(row: Row, first: number, second: number, third: number): boolean {
    const { cells, width } = this.rows;
    const at = row * width;
    return (
      cells[at + this.firstColumn] === first &&
      cells[at + this.secondColumn] === second &&
      cells[at + this.thirdColumn] === third
    );
  }

  private hashOf(row: Row): number {
    const { cells, width } = this.rows;
    const at = row * width;
    return hashKey(cells[at + this.firstColumn], cells[at + this.secondColumn], cells[at + this.thirdColumn]);
  }

  /** Gathers the rows, then hashes them, then places them: the short loops let the cache misses overlap. */
  private rehash(): void {
    const { slots: rows, marks: oldMarks, count } = this;
    for (let at = 0, kept = 0; kept < count; at++) {
      rows[kept] = rows[at];
      kept += (oldMarks[at] + 0xff) >> 8;
    }
    const slots = new Int32Array(rows.length * 2);
    const marks = new Uint8Array(slots.length);
    const mask = slots.length - 1;
    const hashes = REHASH_BATCH;
    for (let start = 0; start < count; start += hashes.length) {
      const size = Math.min(hashes.length, count - start);
      for (let index = 0; index < size; index++) hashes[index] = this.hashOf(rows[start + index]);
      for (let index = 0; index < size; index++) {
        let slot = hashes[index] & mask;
        while (marks[slot] !== EMPTY) slot = (slot + 1) & mask;
        slots[slot] = rows[start + index];
        marks[slot] = markOf(checkOf(hashes[index]), (slot - hashes[index]) & mask);
      }
    }
    this.slots = slots;
    this.marks = marks;
  }
}

const REHASH_BATCH = new Int32Array(1024);

function hashKey(first: number, second: number, third: number): number {
  let hash = Math.imul(first, 0x9e3779b1) + Math.imul(second, 0x85ebca77) + Math.imul(third, 0xc2b2ae3d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return hash ^ (hash >>> 14);
}

function checkOf(hash: number): number {
  return hash >>> (32 - DISTANCE_SHIFT) || 1;
}

function markOf(check: number, distance: number): number {
  return (Math.min(distance, FAR) << DISTANCE_SHIFT) | check;
}
