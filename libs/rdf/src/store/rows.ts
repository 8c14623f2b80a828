import { grown, IntList } from './arrays.js';

/** A positive integer that names a row of a table. */
export type Row = number;

export const NO_ROW = 0;

/** Fixed-width rows of integers. A freed row is zeroed, and its number is used again. */
export class Rows {
  /** Replaced when it grows: read it afresh after an `allocate`. */
  cells = new Int32Array(64);
  /** Every row is below this. */
  limit = 1;
  private readonly freeRows = new IntList();

  constructor(readonly width: number) {}

  get size(): number {
    return this.limit - 1 - this.freeRows.length;
  }

  get byteSize(): number {
    return this.cells.byteLength + this.freeRows.byteSize;
  }

  allocate(): Row {
    if (this.freeRows.length > 0) return this.freeRows.pop();
    const end = (this.limit + 1) * this.width;
    if (end > this.cells.length) this.cells = grown(this.cells, end);
    return this.limit++;
  }

  free(row: Row): void {
    for (let column = 0; column < this.width; column++) this.cells[row * this.width + column] = 0;
    this.freeRows.push(row);
  }
}
