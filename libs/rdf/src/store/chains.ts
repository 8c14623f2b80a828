import { grown } from './arrays.js';
import { NO_ROW, type Row } from './rows.js';

/** One doubly linked list of rows for each small integer key. A row is in at most one of them. */
export class Chains {
  /** Per key: its first row, then its length. */
  private heads = new Int32Array(64);
  /** Per row: the next row, then the previous one. */
  private links = new Int32Array(64);

  /** How many keys have a row. */
  keyCount = 0;

  get byteSize(): number {
    return this.heads.byteLength + this.links.byteLength;
  }

  /** Every key that has a row is below this. */
  get keyLimit(): number {
    return this.heads.length >> 1;
  }

  first(key: number): Row {
    return key * 2 < this.heads.length ? this.heads[key * 2] : NO_ROW;
  }

  next(row: Row): Row {
    return this.links[row * 2];
  }

  size(key: number): number {
    return key * 2 + 1 < this.heads.length ? this.heads[key * 2 + 1] : 0;
  }

  /** Links `row` after `anchor`, or at the front when that is `NO_ROW`. */
  insert(key: number, row: Row, anchor: Row): void {
    if (key * 2 + 1 >= this.heads.length) this.heads = grown(this.heads, key * 2 + 1);
    if (row * 2 + 1 >= this.links.length) this.links = grown(this.links, row * 2 + 1);
    const { heads, links } = this;
    const following = anchor === NO_ROW ? heads[key * 2] : links[anchor * 2];
    if (anchor === NO_ROW) heads[key * 2] = row;
    else links[anchor * 2] = row;
    links[row * 2] = following;
    links[row * 2 + 1] = anchor;
    if (following !== NO_ROW) links[following * 2 + 1] = row;
    if (heads[key * 2 + 1]++ === 0) this.keyCount++;
  }

  remove(key: number, row: Row): void {
    const { heads, links } = this;
    const following = links[row * 2];
    const preceding = links[row * 2 + 1];
    if (preceding === NO_ROW) heads[key * 2] = following;
    else links[preceding * 2] = following;
    if (following !== NO_ROW) links[following * 2 + 1] = preceding;
    if (--heads[key * 2 + 1] === 0) this.keyCount--;
  }
}
