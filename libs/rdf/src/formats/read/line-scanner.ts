/**
 * Reads the line-based syntaxes: N-Triples, N-Quads and RDF Patch.
 *
 * - `text` only ever holds whole lines, so no term is cut by the end of a chunk.
 * - A term that is already canonical is matched by one pattern and handed out as a slice. Any other is taken
 *   apart and made again by the `TermMaker`, which is also where errors come from.
 * - No pattern repeats a group without bound: a long literal would overflow the matcher's stack.
 */
import { CorollaryError } from '../../errors.js';
import { XSD, type TermText } from '../../terms.js';
import { ABSOLUTE_IRI, bareLiteralType, BLANK_LABEL, CANONICAL_LITERAL } from '../grammar.js';
import { maxPendingLength, termTooLong } from '../limits.js';
import type { TextConsumer } from '../text/decode.js';
import { located } from '../text/position.js';
import { excerpt, rdf12Error, syntaxError } from './syntax-errors.js';
import type { TermMaker } from './term-maker.js';

const [TAB, LINE_FEED, CARRIAGE_RETURN, SPACE, QUOTE, HASH, DOT, LESS_THAN, UNDERSCORE, BYTE_ORDER_MARK] =
  Array.from('\t\n\r "#.<_\ufeff', (character) => character.charCodeAt(0));

const CANONICAL_IRI = new RegExp(`<${ABSOLUTE_IRI}>`, 'y');
const WHOLE_CANONICAL_LITERAL = new RegExp(`${CANONICAL_LITERAL}(?= ?[.<_])`, 'y');
const BLANK_NODE = new RegExp(`_:${BLANK_LABEL}`, 'y');
const ANY_IRI = /<[^>\r\n]*>/y;
const PLAIN_CHARACTERS = /[^"\\\r\n]*/y;
const LANGUAGE = /@[\w-]*/y;
const WORD = /[\w+.:-]*[\w+:-]/y;
const REST_OF_LINE = /[^\r\n]*/y;
const ESCAPE = /\\(?:u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.?)/gs;

const STRING_ESCAPES = new Map(Array.from('tbnrf"\'\\', (name, index) => [name, '\t\b\n\r\f"\'\\'[index]]));

export abstract class LineScanner implements TextConsumer {
  protected line = 1;
  private text = '';
  private at = 0;
  private lineStart = 0;
  /** Where the token being read began, or -1 once the statement has been read whole. */
  private tokenStart = 0;
  private pending = '';
  private afterCarriageReturn = false;

  constructor(
    protected readonly terms: TermMaker,
    private readonly onInvalidLine?: (error: CorollaryError) => void,
  ) {}

  /** Reads one statement, up to and including `endStatement()`, and then hands it on. */
  protected abstract statement(): void;

  write(piece: string): void {
    const start = this.afterCarriageReturn && piece.startsWith('\n') ? 1 : 0;
    this.afterCarriageReturn = piece.endsWith('\r');
    const end = Math.max(start, endOfLastLine(piece));
    if (end > start) {
      this.scan(this.pending + piece.slice(start, end));
      this.pending = '';
    }
    this.pending += piece.slice(end);
    const { limits } = this.terms;
    if (this.pending.length > maxPendingLength(limits)) throw termTooLong(limits, { line: this.line });
  }

  end(): void {
    if (this.pending !== '') this.scan(`${this.pending}\n`);
  }

  protected node(role: string): TermText {
    const first = this.nextToken();
    if (first === LESS_THAN) return this.canonical(CANONICAL_IRI) ?? this.terms.iri(this.iriText());
    if (first !== UNDERSCORE) throw this.unexpected(`${role}, as <iri> or _:label`);
    const blank = this.match(BLANK_NODE);
    if (blank === undefined) throw this.unexpected('a blank node label of letters, digits, _ and -');
    return this.terms.labelledBlank(blank.slice(2));
  }

  protected predicate(): TermText {
    if (this.nextToken() !== LESS_THAN) throw this.unexpected('a predicate, as <iri>');
    return this.canonical(CANONICAL_IRI) ?? this.terms.predicate(this.iriText());
  }

  /** @param bare Whether numbers and booleans may stand without quotes. */
  protected object(bare: boolean): TermText {
    const first = this.nextToken();
    if (first === QUOTE) return this.canonical(WHOLE_CANONICAL_LITERAL) ?? this.literal();
    if (first === LESS_THAN || first === UNDERSCORE) return this.node('an object');
    const word = bare ? this.word() : '';
    const type = bareLiteralType(word);
    if (type === undefined) throw this.unexpected('an object, as <iri>, _:label or "literal"');
    return this.terms.typed(word, XSD + type);
  }

  /** The graph that a statement names, or the empty text. */
  protected graph(): TermText {
    const first = this.nextToken();
    return first === LESS_THAN || first === UNDERSCORE ? this.node('a graph') : '';
  }

  /** A bare word, or the empty text. */
  protected word(): string {
    this.nextToken();
    return this.match(WORD) ?? '';
  }

  /** Passes over a string or an IRI, whatever it holds. */
  protected skipText(role: string): void {
    const first = this.nextToken();
    if (first === QUOTE) this.stringText();
    else if (first === LESS_THAN) this.iriText();
    else throw this.unexpected(role);
  }

  protected endStatement(): void {
    if (this.nextToken() !== DOT) throw this.unexpected('"." to end the statement');
    this.at++;
    this.tokenStart = -1;
  }

  /** For syntaxes that allow one statement a line. */
  protected endLine(): void {
    if (!this.atLineEnd()) throw this.unexpected('the end of the line');
    this.tokenStart = -1;
  }

  protected unexpected(expected: string): CorollaryError {
    this.at = this.tokenStart;
    const rest = this.match(REST_OF_LINE) ?? '';
    if (/^(?:<<|\{\||~)/.test(rest)) return rdf12Error('triple term');
    if (/^VERSION\b/.test(rest)) return rdf12Error('version');
    const found = rest === '' ? 'the end of the line' : `"${excerpt(rest)}"`;
    const advice = /^(?:@prefix|@base|prefix |[;,[(])/i.test(rest)
      ? ' If this is Turtle, send it as that.'
      : '';
    return syntaxError(`Expected ${expected}, but found ${found}.${advice}`);
  }

  private scan(text: string): void {
    this.text = text;
    this.at = 0;
    while (this.at < text.length) {
      this.lineStart = this.at;
      try {
        this.scanLine();
      } catch (error) {
        this.recover(error);
      }
      if (text.charCodeAt(this.at++) === CARRIAGE_RETURN && text.charCodeAt(this.at) === LINE_FEED) this.at++;
      this.line++;
    }
  }

  /** Leaves `at` on the line's end. */
  private scanLine(): void {
    // Files that were joined end to end keep their marks.
    if (this.text.charCodeAt(this.at) === BYTE_ORDER_MARK) this.at++;
    while (!this.atLineEnd()) this.statement();
  }

  private atLineEnd(): boolean {
    const next = this.nextToken();
    if (next === HASH) this.match(REST_OF_LINE);
    return next === HASH || next === LINE_FEED || next === CARRIAGE_RETURN;
  }

  private recover(thrown: unknown): void {
    const fromSink = this.tokenStart < 0;
    const column = fromSink ? undefined : this.tokenStart - this.lineStart + 1;
    const error = located(thrown, { line: this.line, column });
    if (fromSink || !this.onInvalidLine || !(error instanceof CorollaryError)) throw error;
    this.onInvalidLine(error);
    this.at = this.lineStart;
    this.match(REST_OF_LINE);
  }

  private nextToken(): number {
    let code = this.text.charCodeAt(this.at);
    while (code === SPACE || code === TAB) code = this.text.charCodeAt(++this.at);
    this.tokenStart = this.at;
    return code;
  }

  private match(pattern: RegExp): string | undefined {
    const start = this.at;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.at = pattern.lastIndex;
    return this.text.slice(start, this.at);
  }

  private canonical(pattern: RegExp): TermText | undefined {
    const term = this.match(pattern);
    if (term === undefined || term.length <= this.terms.limits.maxLiteralLength) return term;
    this.at = this.tokenStart;
    return undefined;
  }

  private iriText(): string {
    const written = this.text.startsWith('<<', this.at) ? undefined : this.match(ANY_IRI);
    if (written === undefined) throw this.unexpected('an IRI that ends in ">"');
    return unescape(written.slice(1, -1), false);
  }

  private stringText(): string {
    const start = ++this.at;
    while (true) {
      this.match(PLAIN_CHARACTERS);
      if (this.text[this.at] === '"') return unescape(this.text.slice(start, this.at++), true);
      if (this.text[this.at] !== '\\' || '\r\n'.includes(this.text[this.at + 1])) {
        throw syntaxError(
          'The literal is not closed on its line. Add the quote, and write line breaks as \\n.',
        );
      }
      this.at += 2;
    }
  }

  private literal(): TermText {
    const start = this.at;
    const lexical = this.stringText();
    this.nextToken();
    const language = this.match(LANGUAGE)?.slice(1);
    if (language !== undefined) {
      if (/--(?:ltr|rtl)$/.test(language)) throw rdf12Error('direction');
      this.tokenStart = start;
      return this.terms.tagged(lexical, language);
    }
    let datatype = `${XSD}string`;
    if (this.text.startsWith('^^', this.at)) {
      this.at += 2;
      if (this.nextToken() !== LESS_THAN) throw this.unexpected('a datatype, as <iri>');
      datatype = this.iriText();
    }
    this.tokenStart = start;
    return this.terms.typed(lexical, datatype);
  }
}

function endOfLastLine(text: string): number {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) !== LINE_FEED && text.charCodeAt(end - 1) !== CARRIAGE_RETURN)
    end--;
  return end;
}

function unescape(text: string, inString: boolean): string {
  return text.replace(ESCAPE, (escape) => {
    const codePoint = escape.length > 2 ? Number.parseInt(escape.slice(2), 16) : NaN;
    if (codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
    const character = inString ? STRING_ESCAPES.get(escape.slice(1)) : undefined;
    if (character !== undefined) return character;
    throw syntaxError(
      `"${excerpt(escape)}" is not a valid escape. Write a backslash as ${inString ? '\\\\' : '%5C'}.`,
    );
  });
}
