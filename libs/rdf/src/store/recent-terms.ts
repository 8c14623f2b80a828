const SIZE = 512;
/** A small transaction repeats too little to pay for emptying the cache. */
const TERMS_BEFORE_CACHING = 64;

/**
 * Remembers the ids of recently interned texts. A load repeats its predicates, classes and current subject all
 * the time, and comparing two strings is much cheaper than encoding one.
 */
export class RecentTerms {
  private readonly texts = new Array<string | undefined>(SIZE).fill(undefined);
  private readonly ids = new Int32Array(SIZE);
  private noted = 0;
  private slot = 0;

  /** The id, or 0. */
  find(text: string): number {
    const { length } = text;
    if (this.noted < TERMS_BEFORE_CACHING || length < 4) return 0;
    const ending =
      text.charCodeAt(length - 2) * 31 + text.charCodeAt(length - 3) * 7 + text.charCodeAt(length - 4);
    this.slot = (length * 101 + ending) % SIZE;
    return this.texts[this.slot] === text ? this.ids[this.slot] : 0;
  }

  /** Follows a `find` that failed. Returns the id. */
  note(text: string, id: number): number {
    if (this.noted < TERMS_BEFORE_CACHING) {
      this.noted++;
    } else {
      this.texts[this.slot] = text;
      this.ids[this.slot] = id;
    }
    return id;
  }

  /** Comes before any id is freed. It also lets go of the texts, which may pin whole documents. */
  clear(): void {
    if (this.noted === TERMS_BEFORE_CACHING) this.texts.fill(undefined);
    this.noted = 0;
  }
}
