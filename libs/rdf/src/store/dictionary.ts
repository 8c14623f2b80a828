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
import { copyFromWords, copyToWords, equalsWords, hashOf, wordsFor, wordsOf } from './words.js';

/** A positive integer that stands for a term in one dictionary. */
export type TermId = number;

/** No term: a failed look-up, or a wildcard in a pattern. */
export const NO_TERM = 0;
/** The stored default graph, whose text is empty. */
export const DEFAULT_GRAPH = 1;
export const INFERRED_GRAPH = 2;

/** The first byte of a term's text. A reasoner's private terms begin with any other. */
export const TermKind = { Iri: 0x3c, Blank: 0x5f, Literal: 0x22 } as const;

/** The columns of a term's entry, which lie together so that one cache miss brings them all. */
const FIRST_WORD = 0;
const LENGTH = 1;
const HASH = 2;
const REFERENCES = 3;
const WIDTH = 4;

const FREED = -1;
const WORD = Int32Array.BYTES_PER_ELEMENT;
const MAX_UTF8_BYTES_PER_UNIT = 3;
const SCRATCH_BYTES = 1 << 16;
const MIN_GARBAGE_WORDS = 1 << 14;

const encoder = new TextEncoder();

export class Dictionary {
  private arena = Buffer.alloc(1 << 12);
  private arenaWords = wordsOf(this.arena);
  private usedWords = 0;
  private garbageWords = 0;

  private entries = new Int32Array(64 * WIDTH);
  private slots = new Int32Array(128);

  private nextId = 1;
  private readonly freeIds = new IntList();
  private readonly maybeUnused = new IntList();
  private readonly recent = new RecentTerms();
  /** Holds the text being looked up. A longer text gets a larger one, until the next `collect`. */
  private scratch = Buffer.alloc(SCRATCH_BYTES);
  private scratchView = viewOf(this.scratch);

  constructor() {
    this.retain(this.intern(''));
    this.retain(this.intern(iriTerm(INFERRED_GRAPH_IRI)));
  }

  get size(): number {
    return this.nextId - 1 - this.freeIds.length;
  }

  get byteSize(): number {
    const arrays = [this.arena, this.entries, this.slots];
    const lists = this.freeIds.byteSize + this.maybeUnused.byteSize;
    return arrays.reduce((sum, array) => sum + array.byteLength, lists);
  }

  intern(text: TermText): TermId {
    const recent = this.recent.find(text);
    if (recent !== NO_TERM) return recent;
    const length = this.encode(text);
    return this.recent.note(text, this.internBytes(this.scratchView, 0, length));
  }

  /** The bytes must be a term's canonical text, or else the id must go unused. */
  internBytes(source: DataView, start: number, end: number): TermId {
    const hash = hashOf(source, start, end);
    const slot = this.probe(source, start, end, hash);
    return this.slots[slot] || this.insert(source, start, end, hash, slot);
  }

  /** The term's id, or `NO_TERM`. */
  lookup(text: TermText): TermId {
    const length = this.encode(text);
    const { scratchView } = this;
    return this.slots[this.probe(scratchView, 0, length, hashOf(scratchView, 0, length))];
  }

  text(id: TermId): TermText {
    const start = this.startOf(id);
    return this.arena.toString('utf8', start, start + this.byteLength(id));
  }

  /** One of `TermKind` for an RDF term. */
  kind(id: TermId): number {
    return id === DEFAULT_GRAPH ? 0 : this.arena[this.startOf(id)];
  }

  byteLength(id: TermId): number {
    return this.entries[id * WIDTH + LENGTH];
  }

  /** One byte of the term's text, or 0 past its end. */
  byteAt(id: TermId, offset: number): number {
    return offset < this.byteLength(id) ? this.arena[this.startOf(id) + offset] : 0;
  }

  /** Copies the term's text into `target`, and returns the offset after it. Up to three zeros may follow it. */
  copyBytes(id: TermId, target: DataView, offset: number): number {
    const end = offset + this.byteLength(id);
    copyFromWords(this.arenaWords, this.entries[id * WIDTH + FIRST_WORD], target, offset, end);
    return end;
  }

  retain(id: TermId): void {
    this.entries[id * WIDTH + REFERENCES]++;
  }

  release(id: TermId): void {
    if (--this.entries[id * WIDTH + REFERENCES] === 0) this.maybeUnused.push(id);
  }

  /** Frees the terms that nobody retains. */
  collect(): void {
    this.recent.clear();
    if (this.scratch.length > SCRATCH_BYTES) this.replaceScratch(SCRATCH_BYTES);
    while (this.maybeUnused.length > 0) {
      const id = this.maybeUnused.pop();
      if (this.entries[id * WIDTH + REFERENCES] === 0) this.free(id);
    }
    this.maybeUnused.clear();
    if (this.garbageWords > MIN_GARBAGE_WORDS && this.garbageWords * 2 > this.usedWords) this.compact();
  }

  private startOf(id: TermId): number {
    return this.entries[id * WIDTH + FIRST_WORD] * WORD;
  }

  /** Writes the text to the scratch buffer, and returns its length in bytes. */
  private encode(text: string): number {
    if (text.length * MAX_UTF8_BYTES_PER_UNIT > this.scratch.length) {
      const length = Buffer.byteLength(text);
      if (length > this.scratch.length) this.replaceScratch(length);
    }
    return encoder.encodeInto(text, this.scratch).written;
  }

  private replaceScratch(size: number): void {
    this.scratch = Buffer.alloc(size);
    this.scratchView = viewOf(this.scratch);
  }

  /** Leaves room for half as many words again. */
  private replaceArena(words: number): void {
    this.arena = Buffer.alloc(Math.ceil(words * 1.5) * WORD);
    this.arenaWords = wordsOf(this.arena);
  }

  /** The slot that holds the text, or the empty one where it belongs. */
  private probe(source: DataView, start: number, end: number, hash: number): number {
    const { slots, entries, arenaWords } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot] * WIDTH;
      if (entry === NO_TERM) return slot;
      if (entries[entry + HASH] !== hash || entries[entry + LENGTH] !== end - start) continue;
      if (equalsWords(arenaWords, entries[entry + FIRST_WORD], source, start, end)) return slot;
    }
  }

  private insert(source: DataView, start: number, end: number, hash: number, slot: number): TermId {
    const first = this.usedWords;
    const usedWords = first + wordsFor(end - start);
    if (usedWords > this.arenaWords.length) {
      const old = this.arenaWords;
      this.replaceArena(usedWords);
      this.arenaWords.set(old);
    }
    this.usedWords = usedWords;
    const id = this.freeIds.length > 0 ? this.freeIds.pop() : this.newId();
    const { entries } = this;
    copyToWords(this.arenaWords, first, source, start, end);
    entries[id * WIDTH + FIRST_WORD] = first;
    entries[id * WIDTH + LENGTH] = end - start;
    entries[id * WIDTH + HASH] = hash;
    entries[id * WIDTH + REFERENCES] = 0;
    this.slots[slot] = id;
    this.maybeUnused.push(id);
    if (this.size * 2 > this.slots.length) this.rehash();
    return id;
  }

  private newId(): TermId {
    const id = this.nextId++;
    if ((id + 1) * WIDTH > this.entries.length) this.entries = grown(this.entries, (id + 1) * WIDTH);
    return id;
  }

  private rehash(): void {
    const { entries } = this;
    const slots = new Int32Array(this.slots.length * 2);
    const mask = slots.length - 1;
    for (let id = 1; id < this.nextId; id++) {
      if (entries[id * WIDTH + REFERENCES] === FREED) continue;
      let slot = entries[id * WIDTH + HASH] & mask;
      while (slots[slot] !== NO_TERM) slot = (slot + 1) & mask;
      slots[slot] = id;
    }
    this.slots = slots;
  }

  private free(id: TermId): void {
    const { slots, entries } = this;
    const mask = slots.length - 1;
    let hole = entries[id * WIDTH + HASH] & mask;
    while (slots[hole] !== id) hole = (hole + 1) & mask;
    // Later entries move back into the hole, so the table needs no tombstones.
    for (let slot = (hole + 1) & mask; slots[slot] !== NO_TERM; slot = (slot + 1) & mask) {
      if (((slot - entries[slots[slot] * WIDTH + HASH]) & mask) >= ((slot - hole) & mask)) {
        slots[hole] = slots[slot];
        hole = slot;
      }
    }
    slots[hole] = NO_TERM;
    entries[id * WIDTH + REFERENCES] = FREED;
    this.garbageWords += wordsFor(this.byteLength(id));
    this.freeIds.push(id);
  }

  private compact(): void {
    const { entries, arenaWords: old } = this;
    this.replaceArena(this.usedWords - this.garbageWords);
    const { arenaWords } = this;
    let end = 0;
    for (let id = 1; id < this.nextId; id++) {
      if (entries[id * WIDTH + REFERENCES] === FREED) continue;
      let word = entries[id * WIDTH + FIRST_WORD];
      entries[id * WIDTH + FIRST_WORD] = end;
      for (let left = wordsFor(this.byteLength(id)); left > 0; left--) arenaWords[end++] = old[word++];
    }
    this.usedWords = end;
    this.garbageWords = 0;
  }
}
