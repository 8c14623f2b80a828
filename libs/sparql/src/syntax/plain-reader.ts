/**
 * The ground of the quick readers for the plain texts that programs send by the thousand. They build no tree. They
 * give up on anything else, errors included, and then the full parser reads the text, so they must never accept
 * what that one would refuse or read differently.
 */
import { bareLiteralType, CorollaryError, RDF_TYPE, stringTerm, typedTerm, XSD, type TermText } from '#rdf';
import type { TriplePattern } from '../algebra.js';
import { namedTerm } from '../iris.js';
import type { Source } from './source.js';

const IRI = String.raw`<[^\x00- <>"{}|^\x60\\]*>`;
const STRING = String.raw`"[^"\\\r\n]*(?:\\[tbnrf"\\][^"\\\r\n]*)*"`;
const WORD = String.raw`[\w:@?$+-](?:[\w:.+-]*[\w:+-])?(?=\.?(?:[ \t\r\n;,{}]|$))`;
const TOKEN = new RegExp(String.raw`${IRI}|${STRING}|${WORD}|\^\^|[;,{}*]|\.(?!\d)`, 'y');
const SPACE = /[ \t\r\n]*(?:#[^\r\n]*[ \t\r\n]*)*/y;
const PREFIXED_NAME = /^(?:[A-Za-z][\w-]*)?:(?:\w[\w:.-]*)?$/;
const LANGUAGE = /^@[A-Za-z]+(?:-[A-Za-z0-9]+)*$/;

export class NotPlain extends Error {}

export abstract class PlainReader<Parsed> {
  /** The next token, or the empty text at the end. */
  protected token = '';
  private offset = 0;

  constructor(protected readonly source: Source) {}

  /** Nothing where the text is not plain. The source is then spent. */
  read(): Parsed | undefined {
    try {
      this.take();
      const parsed = this.whole();
      this.expect('');
      return parsed;
    } catch (error) {
      if (error instanceof NotPlain || error instanceof CorollaryError || error instanceof RangeError)
        return undefined;
      throw error;
    }
  }

  protected abstract whole(): Parsed;

  protected take(): string {
    const { token, source } = this;
    SPACE.lastIndex = this.offset;
    SPACE.test(source.text);
    const start = (TOKEN.lastIndex = SPACE.lastIndex);
    if (start < source.text.length && !TOKEN.test(source.text)) throw new NotPlain();
    this.offset = TOKEN.lastIndex;
    this.token = source.text.slice(start, this.offset);
    return token;
  }

  protected skip(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  protected skipKeyword(keyword: string): boolean {
    return (
      this.token.length === keyword.length && this.token.toUpperCase() === keyword && this.skip(this.token)
    );
  }

  protected expect(token: string): void {
    if (!this.skip(token)) throw new NotPlain();
  }

  protected prologue(): void {
    while (this.skipKeyword('PREFIX')) this.declarePrefix();
  }

  /** The triples of one subject. */
  protected triples(node: () => string, verb: () => string, sink: (...triple: TriplePattern) => void): void {
    const subject = node();
    do {
      const predicate = this.skip('a') ? RDF_TYPE : verb();
      do sink(subject, predicate, this.literal() ?? node());
      while (this.skip(','));
    } while (this.skip(';') && this.token !== '.' && this.token !== '}');
  }

  protected named(): TermText {
    return namedTerm(this.iri());
  }

  private declarePrefix(): void {
    const name = this.take();
    const isPlain =
      PREFIXED_NAME.test(name) && name.indexOf(':') === name.length - 1 && this.token.startsWith('<');
    if (!isPlain) throw new NotPlain();
    this.source.prefixes.set(name.slice(0, -1), this.source.absolute(this.iri()));
  }

  private iri(): string {
    const token = this.take();
    if (token.startsWith('<')) return this.source.resolve(token.slice(1, -1));
    if (!PREFIXED_NAME.test(token)) throw new NotPlain();
    return this.source.expand(token);
  }

  private literal(): TermText | undefined {
    if (this.token.startsWith('<')) return undefined;
    if (!this.token.startsWith('"')) {
      const type = bareLiteralType(this.token);
      return type && typedTerm(this.take(), XSD + type);
    }
    const quoted = this.take();
    const lexical = quoted.includes('\\') ? unescaped(quoted) : quoted.slice(1, -1);
    if (this.skip('^^')) return typedTerm(lexical, this.source.datatype(this.iri()));
    return stringTerm(lexical) + (LANGUAGE.test(this.token) ? this.take().toLowerCase() : '');
  }
}

const ESCAPES: Partial<Record<string, string>> = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };

function unescaped(quoted: string): string {
  return quoted.slice(1, -1).replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}
