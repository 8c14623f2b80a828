/**
 * A quick reader for the updates that programs send in bulk: `INSERT DATA`, `DELETE DATA` and `DROP GRAPH`, with
 * plainly spelt terms. It builds no tree. It gives up on anything else, errors included, and then the full
 * parser reads the text, so it must never accept what that one would refuse or read differently.
 */
import { bareLiteralType, CorollaryError, RDF_TYPE, stringTerm, typedTerm, XSD, type TermText } from '#rdf';
import type { QuadPattern, Update, UpdateOperation } from '../algebra.js';
import { namedTerm } from '../iris.js';
import type { Source } from './source.js';

const IRI = String.raw`<[^\x00- <>"{}|^\x60\\]*>`;
const STRING = String.raw`"[^"\\\r\n]*(?:\\[tbnrf"\\][^"\\\r\n]*)*"`;
const WORD = String.raw`[\w:@+-](?:[\w:.+-]*[\w:+-])?(?=\.?(?:[ \t\r\n;,{}]|$))`;
const TOKEN = new RegExp(String.raw`${IRI}|${STRING}|${WORD}|\^\^|[;,{}]|\.(?!\d)`, 'y');
const SPACE = /[ \t\r\n]*(?:#[^\r\n]*[ \t\r\n]*)*/y;
const PREFIXED_NAME = /^(?:[A-Za-z][\w-]*)?:(?:\w[\w:.-]*)?$/;
const BLANK_NODE = /^_:\w[\w.-]*$/;
const LANGUAGE = /^@[A-Za-z]+(?:-[A-Za-z0-9]+)*$/;

class NotPlain extends Error {}

class PlainReader {
  /** The next token, or the empty text at the end. */
  private token = '';
  private offset = 0;
  /** The quads of the operation in which each blank node label stands. */
  private readonly labelOwners = new Map<string, QuadPattern[]>();

  constructor(private readonly source: Source) {}

  read(): Update {
    const operations: UpdateOperation[] = [];
    this.take();
    do {
      while (this.skipKeyword('PREFIX')) this.declarePrefix();
      if (this.token === '') break;
      operations.push(this.operation());
    } while (this.skip(';'));
    this.expect('');
    return { operations };
  }

  private take(): string {
    const { token, source } = this;
    SPACE.lastIndex = this.offset;
    SPACE.test(source.text);
    const start = (TOKEN.lastIndex = SPACE.lastIndex);
    if (start < source.text.length && !TOKEN.test(source.text)) throw new NotPlain();
    this.offset = TOKEN.lastIndex;
    this.token = source.text.slice(start, this.offset);
    return token;
  }

  private skip(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  private skipKeyword(keyword: string): boolean {
    return (
      this.token.length === keyword.length && this.token.toUpperCase() === keyword && this.skip(this.token)
    );
  }

  private expect(token: string): void {
    if (!this.skip(token)) throw new NotPlain();
  }

  private declarePrefix(): void {
    const name = this.take();
    const isPlain =
      PREFIXED_NAME.test(name) && name.indexOf(':') === name.length - 1 && this.token.startsWith('<');
    if (!isPlain) throw new NotPlain();
    this.source.prefixes.set(name.slice(0, -1), this.source.absolute(this.iri()));
  }

  private operation(): UpdateOperation {
    if (this.skipKeyword('DROP')) {
      const silent = this.skipKeyword('SILENT');
      if (!this.skipKeyword('GRAPH')) throw new NotPlain();
      return { type: 'drop', graph: namedTerm(this.iri()), silent };
    }
    const isInsert = this.skipKeyword('INSERT');
    if (!(isInsert || this.skipKeyword('DELETE')) || !this.skipKeyword('DATA')) throw new NotPlain();
    const quads: QuadPattern[] = [];
    this.block(quads, '', isInsert);
    return { type: isInsert ? 'insertData' : 'deleteData', quads };
  }

  private block(quads: QuadPattern[], graph: TermText, allowsBlankNodes: boolean): void {
    const node = (): string =>
      allowsBlankNodes && this.token.startsWith('_') ? this.blankNode(quads) : namedTerm(this.iri());
    this.expect('{');
    while (!this.skip('}')) {
      if (graph === '' && this.skipKeyword('GRAPH')) {
        this.block(quads, namedTerm(this.iri()), allowsBlankNodes);
        this.skip('.');
        continue;
      }
      const subject = node();
      do {
        const predicate = this.skip('a') ? RDF_TYPE : namedTerm(this.iri());
        do quads.push([subject, predicate, this.literal() ?? node(), graph]);
        while (this.skip(','));
      } while (this.skip(';') && this.token !== '.' && this.token !== '}');
      if (!this.skip('.') && this.token !== '}' && this.token.toUpperCase() !== 'GRAPH') throw new NotPlain();
    }
  }

  private iri(): string {
    const token = this.take();
    if (token.startsWith('<')) return this.source.resolve(token.slice(1, -1));
    if (!PREFIXED_NAME.test(token)) throw new NotPlain();
    return this.source.expand(token);
  }

  private blankNode(quads: QuadPattern[]): string {
    const token = this.take();
    if (!BLANK_NODE.test(token) || (this.labelOwners.get(token) ?? quads) !== quads) throw new NotPlain();
    this.labelOwners.set(token, quads);
    // The name that the full parser gives it.
    return `?_:e_${token.slice(2)}`;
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

export function readPlainUpdate(source: Source): Update | undefined {
  try {
    return new PlainReader(source).read();
  } catch (error) {
    if (error instanceof NotPlain || error instanceof CorollaryError || error instanceof RangeError)
      return undefined;
    throw error;
  }
}
