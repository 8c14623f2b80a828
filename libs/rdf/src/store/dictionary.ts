/**
 * Interns terms as integers, off the JavaScript heap.
 *
 * - A term is its canonical text in UTF-8, in one arena; an open-addressing table finds it by hash.
 * - Whoever keeps an id across a `collect` must `retain` it. `collect` frees every other term, and its
 *   id is used again, so memory follows the terms in use and not the terms ever seen.
 */
import { INFERRED_GRAPH_IRI, iriTerm, type TermText } from '../terms.js';
import { grown, IntList } from './arrays.js';

/** A positive integer that stands for a term in one dictionary. */
export type TermId = number;

/** No term: a failed look-up, or a wildcard in a pattern. */
export const NO_TERM = 0;
/** The stored default graph, whose text is empty. */
export const DEFAULT_GRAPH = 1;
export const INFERRED_GRAPH = 2;

/** The first byte of a term's text. A reasoner's private terms begin with any other. */
export const TermKind = { Iri: 0x3c, Blank: 0x5f, Literal: 0x22 } as const;

const FREED = -1;
const MAX_UTF8_BYTES_PER_UNIT = 3;
const SCRATCH_BYTES = 1 << 16;
const MIN_GARBAGE_TO_COMPACT = 1 << 16;

export class Dictionary {
  private arena = Buffer.alloc(1 << 12);
  private arenaEnd = 0;
  private garbage = 0;

  private starts = new Uint32Array(64);
  private lengths = new Uint32Array(64);
  private hashes = new Int32Array(64);
  private references = new Int32Array(64);
  private slots = new Int32Array(128);

  private nextId = 1;
  private readonly freeIds = new IntList();
  private readonly maybeUnused = new IntList();
  private readonly scratch = Buffer.alloc(SCRATCH_BYTES);

  constructor() {
    this.retain(this.intern(''));
    this.retain(this.intern(iriTerm(INFERRED_GRAPH_IRI)));
  }

  get size(): number {
    return this.nextId - 1 - this.freeIds.length;
  }

  /** Every id is below this. */
  get idLimit(): number {
    return this.nextId;
  }

  get byteSize(): number {
    const arrays = [this.arena, this.starts, this.lengths, this.hashes, this.references, this.slots];
    const lists = this.freeIds.byteSize + this.maybeUnused.byteSize;
    return arrays.reduce((sum, array) => sum + array.byteLength, lists);
  }

  intern(text: TermText): TermId {
    const bytes = this.bufferFor(text);
    return this.internBytes(bytes, 0, bytes.write(text));
  }

  /** The bytes must be a term's canonical text. */
  internBytes(bytes: Uint8Array, start: number, end: number): TermId {
    const hash = hashBytes(bytes, start, end);
    const slot = this.probe(bytes, start, end, hash);
    return this.slots[slot] || this.insert(bytes, start, end, hash, slot);
  }

  /** The term's id, or `NO_TERM`. */
  lookup(text: TermText): TermId {
    const bytes = this.bufferFor(text);
    const end = bytes.write(text);
    return this.slots[this.probe(bytes, 0, end, hashBytes(bytes, 0, end))];
  }

  text(id: TermId): TermText {
    const start = this.starts[id];
    return this.arena.toString('utf8', start, start + this.lengths[id]);
  }

  /** One of `TermKind` for an RDF term. */
  kind(id: TermId): number {
    return id === DEFAULT_GRAPH ? 0 : this.arena[this.starts[id]];
  }

  byteLength(id: TermId): number {
    return this.lengths[id];
  }

  /** One byte of the term's text, or 0 past its end. */
  byteAt(id: TermId, offset: number): number {
    return offset < this.lengths[id] ? this.arena[this.starts[id] + offset] : 0;
  }

  /** Copies the term's text into `target`, and returns the offset after it. */
  copyBytes(id: TermId, target: Uint8Array, offset: number): number {
    const { arena } = this;
    const end = this.starts[id] + this.lengths[id];
    for (let at = this.starts[id]; at < end; at++) target[offset++] = arena[at];
    return offset;
  }

  retain(id: TermId): void {
    this.references[id]++;
  }

  release(id: TermId): void {
    if (--this.references[id] === 0) this.maybeUnused.push(id);
  }

  /** Frees the terms that nobody retains. */
  collect(): void {
    while (this.maybeUnused.length > 0) {
      const id = this.maybeUnused.pop();
      if (this.references[id] === 0) this.free(id);
    }
    this.maybeUnused.clear();
    if (this.garbage > MIN_GARBAGE_TO_COMPACT && this.garbage * 2 > this.arenaEnd) this.compact();
  }

  private bufferFor(text: string): Buffer {
    const fits = text.length * MAX_UTF8_BYTES_PER_UNIT <= SCRATCH_BYTES;
    return fits ? this.scratch : Buffer.allocUnsafe(Buffer.byteLength(text));
  }

  /** The slot that holds these bytes, or the empty one where they belong. */
  private probe(bytes: Uint8Array, start: number, end: number, hash: number): number {
    const { slots, arena } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const id = slots[slot];
      if (id === NO_TERM) return slot;
      if (this.hashes[id] !== hash || this.lengths[id] !== end - start) continue;
      let at = start;
      for (let stored = this.starts[id]; at < end && arena[stored] === bytes[at]; stored++) at++;
      if (at === end) return slot;
    }
  }

  private insert(bytes: Uint8Array, start: number, end: number, hash: number, slot: number): TermId {
    const length = end - start;
    if (this.arenaEnd + length > this.arena.length) {
      const larger = Buffer.alloc(Math.ceil((this.arenaEnd + length) * 1.5));
      this.arena.copy(larger);
      this.arena = larger;
    }
    const id = this.freeIds.length > 0 ? this.freeIds.pop() : this.newId();
    this.arena.set(bytes.subarray(start, end), this.arenaEnd);
    this.starts[id] = this.arenaEnd;
    this.lengths[id] = length;
    this.hashes[id] = hash;
    this.references[id] = 0;
    this.arenaEnd += length;
    this.slots[slot] = id;
    this.maybeUnused.push(id);
    if (this.size * 2 > this.slots.length) this.rehash();
    return id;
  }

  private newId(): TermId {
    const id = this.nextId++;
    if (id === this.starts.length) {
      this.starts = grown(this.starts, id);
      this.lengths = grown(this.lengths, id);
      this.hashes = grown(this.hashes, id);
      this.references = grown(this.references, id);
    }
    return id;
  }

  private rehash(): void {
    const slots = new Int32Array(this.slots.length * 2);
    const mask = slots.length - 1;
    for (let id = 1; id < this.nextId; id++) {
      if (this.references[id] === FREED) continue;
      let slot = this.hashes[id] & mask;
      while (slots[slot] !== NO_TERM) slot = (slot + 1) & mask;
      slots[slot] = id;
    }
    this.slots = slots;
  }

  private free(id: TermId): void {
    const { slots, hashes } = this;
    const mask = slots.length - 1;
    let hole = hashes[id] & mask;
    while (slots[hole] !== id) hole = (hole + 1) & mask;
    // Later entries move back into the hole, so the table needs no tombstones.
    for (let slot = (hole + 1) & mask; slots[slot] !== NO_TERM; slot = (slot + 1) & mask) {
      if (((slot - hashes[slots[slot]]) & mask) >= ((slot - hole) & mask)) {
        slots[hole] = slots[slot];
        hole = slot;
      }
    }
    slots[hole] = NO_TERM;
    this.references[id] = FREED;
    this.garbage += this.lengths[id];
    this.freeIds.push(id);
  }

  private compact(): void {
    const arena = Buffer.alloc(Math.ceil((this.arenaEnd - this.garbage) * 1.5));
    let end = 0;
    for (let id = 1; id < this.nextId; id++) {
      if (this.references[id] === FREED) continue;
      const start = end;
      end = this.copyBytes(id, arena, start);
      this.starts[id] = start;
    }
    this.arena = arena;
    this.arenaEnd = end;
    this.garbage = 0;
  }
}

/** Multiplies and rotates four bytes at a time. The last step spreads the high bits into the low ones. */
function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    hash = Math.imul(hash ^ word, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return hash ^ (hash >>> 13);
}
