/**
 * Interns terms as integers, off the JavaScript heap.
 *
 * - A term is its canonical text in UTF-8, in one arena; an open-addressing table finds it by hash.
 *   Each is padded with zeros to whole words, so that it is hashed and compared four bytes at a time.
 * - Whoever keeps an id across a `collect` must `retain` it. `collect` frees every other term, and its
 *   id is used again, so memory follows the terms in use and not the terms ever seen.
 */
import { INFERRED_GRAPH_IRI, iriTerm, type TermText } from '../terms.js';
import { grown, IntList, viewOf } from './arrays.js';
import { RecentTerms } from './recent-terms.js';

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
const WORD = 4;
const MAX_UTF8_BYTES_PER_UNIT = 3;
const SCRATCH_BYTES = 1 << 16;
const MIN_GARBAGE_TO_COMPACT = 1 << 16;

const encoder = new TextEncoder();

export class Dictionary {
  private arena = Buffer.alloc(1 << 12);
  private arenaWords = wordsOf(this.arena);
  private arenaView = viewOf(this.arena);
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
  private readonly recent = new RecentTerms();
  /** Holds the text being looked up. A longer text gets a larger one, until the next `collect`. */
  private scratch = Buffer.alloc(SCRATCH_BYTES);
  private scratchWords = wordsOf(this.scratch);
  private scratchView = viewOf(this.scratch);

  constructor() {
    this.retain(this.intern(''));
    this.retain(this.intern(iriTerm(INFERRED_GRAPH_IRI)));
  }

  get size(): number {
    return this.nextId - 1 - this.freeIds.length;
  }

  get byteSize(): number {
    const arrays = [this.arena, this.starts, this.lengths, this.hashes, this.references, this.slots];
    const lists = this.freeIds.byteSize + this.maybeUnused.byteSize;
    return arrays.reduce((sum, array) => sum + array.byteLength, lists);
  }

  intern(text: TermText): TermId {
    return this.recent.find(text) || this.recent.note(text, this.internScratch(this.encode(text)));
  }

  /** The bytes must be a term's canonical text. */
  internBytes(source: DataView, start: number, end: number): TermId {
    const length = end - start;
    this.reserveScratch(length);
    const { scratchView } = this;
    let at = 0;
    for (; at + WORD <= length; at += WORD) scratchView.setInt32(at, source.getInt32(start + at, true), true);
    for (; at < length; at++) scratchView.setUint8(at, source.getUint8(start + at));
    return this.internScratch(length);
  }

  /** The term's id, or `NO_TERM`. */
  lookup(text: TermText): TermId {
    const length = this.encode(text);
    return this.slots[this.probe(length, this.hashScratch(length))];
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

  /** Copies the term's text into `target`, and returns the offset after it. Up to three zeros may follow it. */
  copyBytes(id: TermId, target: DataView, offset: number): number {
    const { arenaView } = this;
    const start = this.starts[id];
    const length = this.lengths[id];
    for (let at = 0; at < length; at += WORD)
      target.setInt32(offset + at, arenaView.getInt32(start + at, true), true);
    return offset + length;
  }

  retain(id: TermId): void {
    this.references[id]++;
  }

  release(id: TermId): void {
    if (--this.references[id] === 0) this.maybeUnused.push(id);
  }

  /** Frees the terms that nobody retains. */
  collect(): void {
    this.recent.clear();
    if (this.scratch.length > SCRATCH_BYTES) this.replaceScratch(SCRATCH_BYTES);
    while (this.maybeUnused.length > 0) {
      const id = this.maybeUnused.pop();
      if (this.references[id] === 0) this.free(id);
    }
    this.maybeUnused.clear();
    if (this.garbage > MIN_GARBAGE_TO_COMPACT && this.garbage * 2 > this.arenaEnd) this.compact();
  }

  /** Writes the text to the scratch buffer, and returns its length in bytes. */
  private encode(text: string): number {
    if (text.length * MAX_UTF8_BYTES_PER_UNIT > SCRATCH_BYTES - WORD)
      this.reserveScratch(Buffer.byteLength(text));
    return encoder.encodeInto(text, this.scratch).written;
  }

  private reserveScratch(length: number): void {
    if (length + WORD > this.scratch.length) this.replaceScratch(length + WORD);
  }

  private replaceScratch(size: number): void {
    this.scratch = Buffer.alloc(size);
    this.scratchWords = wordsOf(this.scratch);
    this.scratchView = viewOf(this.scratch);
  }

  private replaceArena(arena: Buffer<ArrayBuffer>): void {
    this.arena = arena;
    this.arenaWords = wordsOf(arena);
    this.arenaView = viewOf(arena);
  }

  private internScratch(length: number): TermId {
    const hash = this.hashScratch(length);
    const slot = this.probe(length, hash);
    return this.slots[slot] || this.insert(length, hash, slot);
  }

  /** Pads the text with zeros to a whole word first. The last step spreads the high bits into the low ones. */
  private hashScratch(length: number): number {
    const { scratch, scratchWords } = this;
    for (let at = length; at % WORD !== 0; at++) scratch[at] = 0;
    let hash = length;
    for (let word = 0; word * WORD < length; word++) {
      hash = Math.imul(hash ^ scratchWords[word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    return hash ^ (hash >>> 13);
  }

  /** The slot that holds the scratch text, or the empty one where it belongs. */
  private probe(length: number, hash: number): number {
    const { slots, arenaWords, scratchWords } = this;
    const mask = slots.length - 1;
    const wordCount = wordsFor(length);
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const id = slots[slot];
      if (id === NO_TERM) return slot;
      if (this.hashes[id] !== hash || this.lengths[id] !== length) continue;
      const first = this.starts[id] >>> 2;
      let word = 0;
      while (word < wordCount && arenaWords[first + word] === scratchWords[word]) word++;
      if (word === wordCount) return slot;
    }
  }

  private insert(length: number, hash: number, slot: number): TermId {
    const wordCount = wordsFor(length);
    const end = this.arenaEnd + wordCount * WORD;
    if (end > this.arena.length) {
      const larger = Buffer.alloc(Math.ceil(end * 1.5));
      this.arena.copy(larger);
      this.replaceArena(larger);
    }
    const id = this.freeIds.length > 0 ? this.freeIds.pop() : this.newId();
    const first = this.arenaEnd >>> 2;
    for (let word = 0; word < wordCount; word++) this.arenaWords[first + word] = this.scratchWords[word];
    this.starts[id] = this.arenaEnd;
    this.lengths[id] = length;
    this.hashes[id] = hash;
    this.references[id] = 0;
    this.arenaEnd = end;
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
    this.garbage += wordsFor(this.lengths[id]) * WORD;
    this.freeIds.push(id);
  }

  private compact(): void {
    const arena = Buffer.alloc(Math.ceil((this.arenaEnd - this.garbage) * 1.5));
    const view = viewOf(arena);
    let end = 0;
    for (let id = 1; id < this.nextId; id++) {
      if (this.references[id] === FREED) continue;
      this.copyBytes(id, view, end);
      this.starts[id] = end;
      end += wordsFor(this.lengths[id]) * WORD;
    }
    this.replaceArena(arena);
    this.arenaEnd = end;
    this.garbage = 0;
  }
}

function wordsFor(byteCount: number): number {
  return (byteCount + WORD - 1) >>> 2;
}

function wordsOf(bytes: Buffer): Int32Array {
  return new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
}
