/**
 * Entries with a key, a `low` and a `high`, and a fixed number of integers as their payload. It finds those of one key
 * whose `low` is at most one bound and whose `high` is at least another, in logarithmic time for each that it finds.
 *
 * It is a treap in typed arrays, ordered by key, `low` and payload. Each node knows the greatest `high` below it.
 */
import { grown, IntList } from '#rdf';

export interface Place {
  readonly key: number;
  readonly low: number;
  readonly high: number;
}

/** Valid until the tree next changes. */
export type Entry = number;

const NONE = 0;
const [LEFT, RIGHT, KEY, PAYLOAD] = [0, 1, 2, 3];
const [LOW, HIGH, TOP, BOUNDS] = [0, 1, 2, 3];

/** The same for each use of an entry's number, and unrelated to the order. */
function priority(entry: Entry): number {
  const mixed = Math.imul(entry ^ (entry >>> 16), 0x21f0aaad);
  return Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
}

export class IntervalTree {
  size = 0;
  private root = NONE;
  private limit = 1;
  private readonly stride: number;
  private cells = new Int32Array(0);
  private bounds = Float64Array.of(0, 0, -Infinity);
  private readonly freed = new IntList();

  /** @param width How many integers a payload has. */
  constructor(readonly width: number) {
    this.stride = PAYLOAD + width;
  }

  get byteSize(): number {
    return this.cells.byteLength + this.bounds.byteLength + this.freed.byteSize;
  }

  payload(entry: Entry, index: number): number {
    return this.cells[entry * this.stride + PAYLOAD + index];
  }

  add(place: Place, payload: ArrayLike<number>): void {
    this.root = this.insert(this.root, this.allocate(place, payload));
    this.size++;
  }

  /** The entry must be there. */
  delete(place: Place, payload: ArrayLike<number>): void {
    const likeness = this.allocate(place, payload);
    this.root = this.remove(this.root, likeness);
    this.freed.push(likeness);
    this.size--;
  }

  /** Adds to `found` the entries that overlap the place. False if that would make more than `most`. */
  find(place: Place, found: Entry[], most: number): boolean {
    return this.search(this.root, place, found, most);
  }

  private search(node: Entry, place: Place, found: Entry[], most: number): boolean {
    const { cells, bounds, stride } = this;
    for (; node !== NONE && bounds[node * BOUNDS + TOP] >= place.low; node = cells[node * stride + RIGHT]) {
      const key = cells[node * stride + KEY];
      if (key < place.key) continue;
      if (!this.search(cells[node * stride + LEFT], place, found, most)) return false;
      if (key > place.key || bounds[node * BOUNDS + LOW] > place.high) break;
      if (bounds[node * BOUNDS + HIGH] >= place.low && found.push(node) > most) return false;
    }
    return true;
  }

  private allocate({ key, low, high }: Place, payload: ArrayLike<number>): Entry {
    const entry = this.freed.length > 0 ? this.freed.pop() : this.limit++;
    const [at, boundsAt] = [entry * this.stride, entry * BOUNDS];
    if (at + this.stride > this.cells.length) this.cells = grown(this.cells, at + this.stride);
    if (boundsAt + BOUNDS > this.bounds.length) this.bounds = grown(this.bounds, boundsAt + BOUNDS);
    const { cells, bounds } = this;
    cells[at + LEFT] = cells[at + RIGHT] = NONE;
    cells[at + KEY] = key;
    for (let index = 0; index < this.width; index++) cells[at + PAYLOAD + index] = payload[index];
    bounds[boundsAt + LOW] = low;
    bounds[boundsAt + HIGH] = bounds[boundsAt + TOP] = high;
    return entry;
  }

  private compare(first: Entry, second: Entry): number {
    const { cells, bounds, stride } = this;
    let order = cells[first * stride + KEY] - cells[second * stride + KEY];
    if (order === 0 && bounds[first * BOUNDS + LOW] !== bounds[second * BOUNDS + LOW])
      return bounds[first * BOUNDS + LOW] - bounds[second * BOUNDS + LOW];
    for (let at = PAYLOAD; order === 0 && at < stride; at++)
      order = cells[first * stride + at] - cells[second * stride + at];
    return order;
  }

  /** Like `remove` and `merge`, it gives the subtree's new root. */
  private insert(node: Entry, entry: Entry): Entry {
    if (node === NONE) return entry;
    const side = this.compare(entry, node) < 0 ? LEFT : RIGHT;
    const child = this.insert(this.child(node, side), entry);
    if (priority(child) <= priority(node)) return this.attach(node, side, child);
    const otherSide = RIGHT - side;
    return this.attach(child, otherSide, this.attach(node, side, this.child(child, otherSide)));
  }

  private remove(node: Entry, likeness: Entry): Entry {
    if (node === NONE) throw new Error('The interval tree has no such entry');
    const order = this.compare(likeness, node);
    const side = order < 0 ? LEFT : RIGHT;
    if (order !== 0) return this.attach(node, side, this.remove(this.child(node, side), likeness));
    this.freed.push(node);
    return this.merge(this.child(node, LEFT), this.child(node, RIGHT));
  }

  private merge(left: Entry, right: Entry): Entry {
    if (left === NONE || right === NONE) return left || right;
    return priority(left) > priority(right)
      ? this.attach(left, RIGHT, this.merge(this.child(left, RIGHT), right))
      : this.attach(right, LEFT, this.merge(left, this.child(right, LEFT)));
  }

  private child(node: Entry, side: number): Entry {
    return this.cells[node * this.stride + side];
  }

  private attach(node: Entry, side: number, child: Entry): Entry {
    const { bounds } = this;
    this.cells[node * this.stride + side] = child;
    bounds[node * BOUNDS + TOP] = Math.max(
      bounds[node * BOUNDS + HIGH],
      bounds[this.child(node, LEFT) * BOUNDS + TOP],
      bounds[this.child(node, RIGHT) * BOUNDS + TOP],
    );
    return node;
  }
}
