import type { Memory } from './memory.js';

/** Tuples of term ids, one after another in a typed array. They are copied from and to slots of a row. */
export class TupleList {
  size = 0;
  protected cells = new Int32Array(0);

  constructor(
    readonly width: number,
    protected readonly memory: Memory,
  ) {}

  at(tuple: number, column: number): number {
    return this.cells[tuple * this.width + column];
  }

  set(tuple: number, column: number, value: number): void {
    this.cells[tuple * this.width + column] = value;
  }

  append(row: readonly number[], slots: readonly number[]): number {
    const { width } = this;
    const start = this.size * width;
    if (start + width > this.cells.length) {
      const larger = this.replacement(this.cells, Math.max(2 * start, 4 * width));
      larger.set(this.cells);
      this.cells = larger;
    }
    for (let column = 0; column < width; column++) this.cells[start + column] = row[slots[column]];
    return this.size++;
  }

  copyTo(tuple: number, row: number[], slots: readonly number[]): void {
    for (let column = 0; column < this.width; column++) row[slots[column]] = this.at(tuple, column);
  }

  release(): void {
    this.memory.give(this.cells.byteLength);
  }

  protected replacement(old: Int32Array, length: number): Int32Array<ArrayBuffer> {
    this.memory.take(length * Int32Array.BYTES_PER_ELEMENT - old.byteLength);
    return new Int32Array(length);
  }
}

export const NO_TUPLE = -1;
export const ONLY_SLOT = [0];

function mixed(hash: number, id: number): number {
  const product = Math.imul(hash ^ id, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Distinct tuples, numbered in the order of their arrival. */
export class TupleSet extends TupleList {
  /** Open addressing; each bucket holds a tuple's number plus one. */
  private buckets = new Int32Array(0);

  find(row: readonly number[], slots: readonly number[]): number {
    return this.size === 0 ? NO_TUPLE : this.buckets[this.probe(row, slots)] - 1;
  }

  /** The tuple's number. */
  intern(row: readonly number[], slots: readonly number[]): number {
    if (this.size * 2 >= this.buckets.length) this.rehash();
    const bucket = this.probe(row, slots);
    this.buckets[bucket] ||= this.append(row, slots) + 1;
    return this.buckets[bucket] - 1;
  }

  /** Whether the tuple is new. */
  add(row: readonly number[], slots: readonly number[]): boolean {
    const before = this.size;
    return this.intern(row, slots) === before;
  }

  override release(): void {
    super.release();
    this.memory.give(this.buckets.byteLength);
  }

  private probe(row: readonly number[], slots: readonly number[]): number {
    const { buckets, cells, width } = this;
    const mask = buckets.length - 1;
    let hash = 0;
    for (let column = 0; column < width; column++) hash = mixed(hash, row[slots[column]]);
    for (let bucket = hash & mask; ; bucket = (bucket + 1) & mask) {
      if (buckets[bucket] === 0) return bucket;
      const start = (buckets[bucket] - 1) * width;
      let column = 0;
      while (column < width && cells[start + column] === row[slots[column]]) column++;
      if (column === width) return bucket;
    }
  }

  private rehash(): void {
    const buckets = this.replacement(this.buckets, Math.max(this.buckets.length * 2, 8));
    const mask = buckets.length - 1;
    for (let tuple = 0; tuple < this.size; tuple++) {
      let hash = 0;
      for (let column = 0; column < this.width; column++) hash = mixed(hash, this.at(tuple, column));
      let bucket = hash & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = tuple + 1;
    }
    this.buckets = buckets;
  }
}

/** Distinct term ids, in the order of their arrival. */
export class NodeSet {
  private readonly tuples: TupleSet;
  private readonly row = [0];

  constructor(memory: Memory) {
    this.tuples = new TupleSet(1, memory);
  }

  get size(): number {
    return this.tuples.size;
  }

  at(index: number): number {
    return this.tuples.at(index, 0);
  }

  /** Whether the node is new. */
  add(node: number): boolean {
    this.row[0] = node;
    return this.tuples.add(this.row, ONLY_SLOT);
  }

  release(): void {
    this.tuples.release();
  }
}
