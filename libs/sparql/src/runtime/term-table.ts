/**
 * The terms of one query. Equal terms have equal ids for as long as it runs, whatever is committed meanwhile:
 * - A term that the dictionary knew when we first asked has its id there, retained until `release`.
 * - Any other has a negative id of our own, which no pattern matches.
 * The exception is a holder, for terms that are only ever written out.
 */
import { NO_TERM, type Dictionary, type TermId, type TermText } from '#rdf';
import { Term } from '../expressions/term.js';
import { ENTRY_BYTES, type Memory } from './memory.js';

const CACHE_SIZE = 1 << 11;
const MAX_CACHED_LENGTH = 1024;
const MAX_MAP_SIZE = 2 ** 24 - 1;

export class TermTable {
  private readonly ids = new Map<TermText, TermId>();
  private readonly ownTexts: TermText[] = [];
  /** The terms last read, by the low bits of their ids, so that a value is seldom parsed twice. */
  private cache: { readonly ids: Int32Array; readonly terms: Term[] } | undefined;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly memory: Memory,
  ) {}

  idOf(text: TermText): TermId {
    let id = this.ids.get(text);
    if (id !== undefined) return id;
    if (this.ids.size === MAX_MAP_SIZE) throw this.memory.refusal();
    this.memory.take(2 * (ENTRY_BYTES + text.length));
    id = this.dictionary.lookup(text);
    if (id === NO_TERM) id = -this.ownTexts.push(text);
    else this.dictionary.retain(id);
    this.ids.set(text, id);
    return id;
  }

  /** Gives one term after another the same id, so that a stream of computed terms takes no memory. */
  holder(): (text: TermText) => TermId {
    const id = -this.ownTexts.push('');
    return (text) => {
      this.memory.take(2 * (text.length - this.text(id).length));
      this.ownTexts[-id - 1] = text;
      if (this.cache) this.cache.ids[id & (CACHE_SIZE - 1)] = NO_TERM;
      return id;
    };
  }

  text(id: TermId): TermText {
    return id < 0 ? this.ownTexts[-id - 1] : this.dictionary.text(id);
  }

  term(id: TermId): Term {
    const { ids, terms } = (this.cache ??= {
      ids: new Int32Array(CACHE_SIZE),
      terms: new Array<Term>(CACHE_SIZE),
    });
    const place = id & (CACHE_SIZE - 1);
    if (ids[place] === id) return terms[place];
    const term = Term.ofText(this.text(id));
    if (term.text.length <= MAX_CACHED_LENGTH) {
      ids[place] = id;
      terms[place] = term;
    }
    return term;
  }

  /** One of `TermKind`. */
  kind(id: TermId): number {
    return id < 0 ? this.text(id).charCodeAt(0) : this.dictionary.kind(id);
  }

  release(): void {
    for (const id of this.ids.values()) if (id > 0) this.dictionary.release(id);
    this.ids.clear();
  }
}
