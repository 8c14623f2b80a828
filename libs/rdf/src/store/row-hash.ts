import { NO_ROW, type Row, type Rows } from './rows.js';

const MAX_LOAD = 0.65;

/**
 * Finds a row by three of its columns; a two-column key names its last column twice.
 * A slot holds only the row, since the row holds the key.
 */
export class RowHash {
  private slots = new Int32Array(16);
  private count = 0;

  constructor(
    private readonly rows: Rows,
    private readonly firstColumn: number,
    private readonly secondColumn: number,
    private readonly thirdColumn: number,
  ) {}

  get byteSize(): number {
    return this.slots.byteLength;
  }

  find(first: number, second: number, third: number): Row {
    return this.slots[this.probe(first, second, third)];
  }

  /** The slot of this key, taken or not. It is valid until the hash changes. */
  probe(first: number, second: number, third: number): number {
    const { slots } = this;
    const { cells, width } = this.rows;
    const mask = slots.length - 1;
    for (let slot = hashKey(first, second, third) & mask; ; slot = (slot + 1) & mask) {
      const row = slots[slot];
      if (row === NO_ROW) return slot;
      const at = row * width;
      if (
        cells[at + this.firstColumn] === first &&
        cells[at + this.secondColumn] === second &&
        cells[at + this.thirdColumn] === third
      ) {
        return slot;
      }
    }
  }

  rowAt(slot: number): Row {
    return this.slots[slot];
  }

  /** Puts a row, whose cells are already written, into the slot of its key. */
  put(slot: number, row: Row): void {
    const isNew = this.slots[slot] === NO_ROW;
    this.slots[slot] = row;
    if (isNew && ++this.count > this.slots.length * MAX_LOAD) this.rehash();
  }

  /** Later entries move back into the hole, so the table needs no tombstones. */
  vacate(hole: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = (hole + 1) & mask; slots[slot] !== NO_ROW; slot = (slot + 1) & mask) {
      if (((slot - this.hashOf(slots[slot])) & mask) >= ((slot - hole) & mask)) {
        slots[hole] = slots[slot];
        hole = slot;
      }
    }
    slots[hole] = NO_ROW;
    this.count--;
  }

  private hashOf(row: Row): number {
    const { cells, width } = this.rows;
    const at = row * width;
    return hashKey(cells[at + this.firstColumn], cells[at + this.secondColumn], cells[at + this.thirdColumn]);
  }

  private rehash(): void {
    const old = this.slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 1;
    for (let at = 0; at < old.length; at++) {
      if (old[at] === NO_ROW) continue;
      let slot = this.hashOf(old[at]) & mask;
      while (slots[slot] !== NO_ROW) slot = (slot + 1) & mask;
      slots[slot] = old[at];
    }
    this.slots = slots;
  }
}

function hashKey(first: number, second: number, third: number): number {
  let hash = Math.imul(first, 0x9e3779b1) + Math.imul(second, 0x85ebca77) + Math.imul(third, 0xc2b2ae3d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return hash ^ (hash >>> 14);
}
