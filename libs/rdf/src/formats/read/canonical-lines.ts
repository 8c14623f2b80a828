/**
 * Reads N-Triples and N-Quads from bytes straight into a dictionary, for as long as the lines are written as
 * programs write them: canonical terms, no blank nodes, single spaces. It stops at any other line, which the
 * text reader then takes, so it must never accept what that one would refuse or read differently.
 */
import { grown, viewOf } from '../../store/arrays.js';
import { DEFAULT_GRAPH, NO_TERM, TermKind, type Dictionary, type TermId } from '../../store/dictionary.js';
import { ABSOLUTE_IRI, CANONICAL_LITERAL } from '../grammar.js';
import type { IdSink } from './options.js';

const [LINE_FEED, CARRIAGE_RETURN, SPACE, DOT, BACKSLASH] = Buffer.from('\n\r .\\');

const CANONICAL_TERM = new RegExp(`^(?:<${ABSOLUTE_IRI}>|${CANONICAL_LITERAL})$`);

/** Where the term that begins at `start` ends, in a line of canonical terms with one space between them. */
export function canonicalTermEnd(bytes: Uint8Array, view: DataView, start: number, limit: number): number {
  let at = start;
  // Only a literal's quoted part can hold a space.
  if (bytes[at] === TermKind.Literal) {
    for (at++; at < limit && bytes[at] !== TermKind.Literal; at++) if (bytes[at] === BACKSLASH) at++;
  }
  while (at + 4 <= limit && !holdsSpace(view.getInt32(at, true))) at += 4;
  while (at < limit && bytes[at] !== SPACE) at++;
  return Math.min(at, limit);
}

/** Tests four bytes at once: only a byte that the XOR has made zero borrows into its own top bit. */
function holdsSpace(word: number): boolean {
  const rest = word ^ 0x20202020;
  return ((rest - 0x01010101) & ~rest & 0x80808080) !== 0;
}

export class CanonicalLines {
  /** How many lines it has handed on. */
  count = 0;
  /** By id. A term is checked once, however often it comes. */
  private isChecked = new Uint8Array(64);

  constructor(
    private readonly dictionary: Dictionary,
    private readonly holdsGraphs: boolean,
    private readonly maxTermBytes: number,
    private readonly sink: IdSink,
  ) {}

  /** Takes whole lines from the start of `bytes`, and returns how many bytes they had. */
  take(bytes: Buffer): number {
    const view = viewOf(bytes);
    for (let start = 0; ; this.count++) {
      const end = bytes.indexOf(LINE_FEED, start);
      const last = end - (bytes[end - 1] === CARRIAGE_RETURN ? ' .\r' : ' .').length;
      if (last <= start || bytes[last] !== SPACE || bytes[last + 1] !== DOT) return start;
      if (!this.takeTerms(bytes, view, start, last)) return start;
      start = end + 1;
    }
  }

  private takeTerms(bytes: Buffer, view: DataView, start: number, last: number): boolean {
    const subjectEnd = canonicalTermEnd(bytes, view, start, last);
    const predicateEnd = canonicalTermEnd(bytes, view, subjectEnd + 1, last);
    const objectEnd = canonicalTermEnd(bytes, view, predicateEnd + 1, last);
    const hasGraph = objectEnd < last;
    if (predicateEnd + 1 >= last || bytes[start] !== TermKind.Iri || bytes[subjectEnd + 1] !== TermKind.Iri)
      return false;
    if (hasGraph && !(this.holdsGraphs && bytes[objectEnd + 1] === TermKind.Iri)) return false;
    const subject = this.term(view, start, subjectEnd);
    const predicate = this.term(view, subjectEnd + 1, predicateEnd);
    const object = this.term(view, predicateEnd + 1, objectEnd);
    const graph = hasGraph ? this.term(view, objectEnd + 1, last) : DEFAULT_GRAPH;
    if (subject === NO_TERM || predicate === NO_TERM || object === NO_TERM || graph === NO_TERM) return false;
    this.sink(subject, predicate, object, graph);
    return true;
  }

  /** `NO_TERM` unless it is canonical. Such a text stays in the dictionary, unused, until its next `collect`. */
  private term(view: DataView, start: number, end: number): TermId {
    if (end - start > this.maxTermBytes) return NO_TERM;
    const id = this.dictionary.internBytes(view, start, end);
    if (id >= this.isChecked.length) this.isChecked = grown(this.isChecked, id);
    if (this.isChecked[id] === 1) return id;
    const text = this.dictionary.text(id);
    // Bytes that are not UTF-8 decode to U+FFFD.
    if (!CANONICAL_TERM.test(text) || text.includes('\ufffd')) return NO_TERM;
    this.isChecked[id] = 1;
    return id;
  }
}
