import type { Position } from '#rdf';
import { syntaxError } from './syntax.js';

export interface Token extends Position {
  /** A `word` is whatever runs up to the next space or bracket. */
  readonly kind: '(' | ')' | '[' | ']' | '->' | '<-' | '.' | 'word' | 'iri' | 'string' | 'sparql' | 'end';
  readonly text: string;
  /** After a string: `@tag`, or `^^` and a datatype as written. */
  readonly suffix?: string;
}

export interface Directive extends Position {
  readonly kind: 'prefix' | 'include';
  readonly name: string;
  readonly iri: string;
}

const PREFIX = /@?prefix[ \t]+([^\s:<]*)[ \t]*:?\s*(?:<([^>\n]*)>|([^\s<]\S*))[^\n]*/iy;
const SPARQL_PREFIX = /prefix[ \t]+[^\s:<]*:[ \t]*</iy;
const INCLUDE = /@include[ \t]*(?:<([^>\n]*)>|(\S+))[^\n]*/iy;
const IRI = /<([^\s<>]*)>/y;
const WORD = /(?:(?!->)[^\s()[\],])+/y;
const SUFFIX = /@[a-z]+(?:-[a-z0-9]+)*|\^\^(?:<[^\s<>]*>|[^\s()[\],]+)/iy;
const SPARQL_MARK = /\\+sparql\b/giy;
const SPARQL_END = /\\+sparql\b/gi;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };
const CODE_POINT = /u([0-9a-fA-F]{4})|U(000[0-9a-fA-F]{5}|0010[0-9a-fA-F]{4})/y;

/** Splits a file in Jena's syntax into tokens, and sets its `@prefix` and `@include` lines aside. */
export class JenaLexer {
  readonly tokens: Token[] = [];
  readonly directives: Directive[] = [];
  private readonly text: string;
  private at = 0;
  private line = 1;
  private lineStart = 0;
  private depth = 0;

  constructor(text: string) {
    this.text = text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
    while (this.skipBlanks()) this.readToken();
    this.tokens.push({ kind: 'end', text: '', ...this.position });
  }

  private get position(): Position {
    return { line: this.line, column: this.at - this.lineStart + 1 };
  }

  /** Says whether any text is left. Commas count as spaces. */
  private skipBlanks(): boolean {
    const { text } = this;
    while (this.at < text.length) {
      const character = text[this.at];
      if (character === '#' || text.startsWith('//', this.at)) {
        const end = text.indexOf('\n', this.at);
        this.at = end < 0 ? text.length : end;
      } else if (character === ' ' || character === ',' || /\s/.test(character)) this.advanceTo(this.at + 1);
      else return true;
    }
    return false;
  }

  private readToken(): void {
    const { text, at, position } = this;
    const character = text[at];
    const pair = text.slice(at, at + 2);
    if (character === '(' || character === ')' || character === '[' || character === ']') {
      this.depth += character === '(' || character === '[' ? 1 : -1;
      this.emit(character, character, at + 1);
    } else if (pair === '->' || (pair === '<-' && !this.match(IRI))) this.emit(pair, pair, at + 2);
    else if (character === '.' && !/\d/.test(text.charAt(at + 1))) this.emit('.', '.', at + 1);
    else if (character === "'" || character === '"') this.readString(character);
    else if (character === '@' || (this.depth === 0 && this.match(SPARQL_PREFIX))) this.readDirective();
    else if (this.match(SPARQL_MARK)) this.readSparql(SPARQL_MARK.lastIndex);
    else if (character === '<') {
      const iri = this.match(IRI);
      if (!iri)
        throw syntaxError(
          'This IRI is not closed. End it with ">", and write a space in it as %20.',
          position,
        );
      this.emit('iri', iri[1], IRI.lastIndex);
    } else {
      const word = this.match(WORD)?.[0] ?? character;
      this.emit('word', word, at + word.length);
    }
  }

  private readDirective(): void {
    const { position } = this;
    const prefix = this.match(PREFIX);
    const found = prefix ?? this.match(INCLUDE);
    if (!found) throw syntaxError('Expected "@prefix name: <iri> ." or "@include <url> ." here.', position);
    const [bracketed, bare] = found.slice(-2) as (string | undefined)[];
    const iri = bracketed ?? (bare ?? '').replace(/\.$/, '');
    this.directives.push({ kind: prefix ? 'prefix' : 'include', name: prefix?.[1] ?? '', iri, ...position });
    // Jena ignores the rest of the line. Another directive or a rule there is surely meant to count.
    const rest = bracketed === undefined ? null : /^([^>]*>[ \t]*[.;]?[ \t]*)[@[(]/.exec(found[0]);
    this.advanceTo(this.at + (rest ? rest[1] : found[0]).length);
  }

  private readString(quote: string): void {
    const { text, position } = this;
    let value = '';
    let at = this.at + 1;
    for (; text[at] !== quote; at++) {
      if (at >= text.length) throw syntaxError(`This string is not closed. End it with ${quote}.`, position);
      if (text[at] !== '\\') {
        value += text[at];
        continue;
      }
      const code = this.match(CODE_POINT, ++at);
      if (code) at += code[0].length - 1;
      value += code
        ? String.fromCodePoint(parseInt(code[0].slice(1), 16))
        : (ESCAPES[text[at]] ?? text.charAt(at));
    }
    const suffix = this.match(SUFFIX, at + 1)?.[0] ?? '';
    this.tokens.push({ kind: 'string', text: value, suffix, ...position });
    this.advanceTo(at + 1 + suffix.length);
  }

  private readSparql(start: number): void {
    const end = this.match(SPARQL_END, start);
    if (!end) throw syntaxError('This SPARQL clause is not closed. End it with \\\\\\sparql.', this.position);
    this.advanceTo(start);
    this.emit('sparql', this.text.slice(start, end.index), end.index + end[0].length);
  }

  private match(pattern: RegExp, at = this.at): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  private emit(kind: Token['kind'], text: string, end: number): void {
    this.tokens.push({ kind, text, line: this.line, column: this.at - this.lineStart + 1 });
    this.advanceTo(end);
  }

  private advanceTo(end: number): void {
    for (; this.at < end; this.at++) {
      if (this.text[this.at] !== '\n') continue;
      this.line++;
      this.lineStart = this.at + 1;
    }
  }
}
