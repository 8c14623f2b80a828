import {
  blankTerm,
  iriTerm,
  isBlankLabel,
  RDF_TYPE,
  resolveIri,
  stringTerm,
  taggedTerm,
  typedTerm,
  XSD,
  type Position,
} from '#rdf';
import { parseQuery } from '#sparql';
import type { Token } from './jena-lexer.js';
import type { Prefixes } from './prefixes.js';
import { nestedTooDeeply, syntaxError, type Clause, type Rule, type RuleTerm } from './syntax.js';
import { checkedIri, typedLiteral } from './terms.js';

const MAX_NESTING = 32;
const BARE_SCHEMES = new Set(['http', 'https', 'urn', 'file', 'ftp', 'mailto']);
const NUMBERS = [
  [/^[+-]?\d+$/, 'integer'],
  [/^[+-]?(?:\d+\.\d*|\.\d+)$/, 'decimal'],
  [/^[+-]?(?:\d+\.?\d*|\.\d+)e[+-]?\d+$/i, 'double'],
] as const;

/** One side of a rule. */
interface Side {
  readonly clauses: Clause[];
  readonly nested: Rule[];
}

/** Reads rules in Jena's syntax. A nested rule comes out as a rule of its own, with the outer body in front. */
export class JenaParser {
  private at = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly prefixes: Prefixes,
    private readonly base: string | undefined,
    private readonly maxNesting = Infinity,
  ) {}

  parse(): Rule[] {
    const rules: Rule[] = [];
    while (this.peek().kind !== 'end') {
      if (this.peek().kind === '.') this.at++;
      else for (const rule of this.rule(undefined, 0)) rules.push(rule);
    }
    return rules;
  }

  private rule(outerName: string | undefined, depth: number): Rule[] {
    const start = this.peek();
    const position = positionOf(start);
    this.checkDepth(depth);
    if (start.kind === '[') this.at++;
    const name = this.ruleName() ?? outerName ?? `line ${start.line ?? 1}`;
    const left = this.side(name, depth);
    const arrow = this.next();
    if (arrow.kind !== '->' && arrow.kind !== '<-') throw unexpected(arrow, 'a clause, "->" or "<-"');
    const right = this.side(name, depth, start.kind !== '[');
    const end = this.peek();
    if (end.kind === ']' || end.kind === '.') this.at++;
    else if (start.kind === '[' || end.kind !== 'end') {
      throw unexpected(end, `a clause, or "${start.kind === '[' ? ']' : '.'}" to end the rule "${name}"`);
    }

    const isBackward = arrow.kind === '<-';
    const [body, head] = isBackward ? [right, left] : [left, right];
    if (body.nested.length > 0) {
      const hint = 'A rule can be nested only in the head of another. Is a "]" missing before it?';
      throw syntaxError(hint, body.nested[0].position);
    }
    const nested = head.nested.map((inner) => ({ ...inner, body: [...body.clauses, ...inner.body] }));
    if (nested.length > 0 && head.clauses.length === 0) return nested;
    return [{ name, body: body.clauses, head: head.clauses, isBackward, position }, ...nested];
  }

  private ruleName(): string | undefined {
    const { kind, text } = this.peek();
    if (kind !== 'word') return undefined;
    const isSpaced = this.peek(1).kind === 'word' && this.peek(1).text === ':';
    if (!isSpaced && !text.endsWith(':')) return undefined;
    this.at += isSpaced ? 2 : 1;
    return (isSpaced ? text : text.slice(0, -1)) || undefined;
  }

  private side(name: string, depth: number, isBare = false): Side {
    const side: Side = { clauses: [], nested: [] };
    while (true) {
      const token = this.peek();
      if (token.kind === '[') side.nested.push(...this.rule(name, depth + 1));
      else if (token.kind === '(') side.clauses.push(this.parenthesised());
      else if (token.kind === 'sparql') side.clauses.push(this.sparql());
      else if (token.kind === 'word' && this.peek(1).kind === '(' && !(isBare && token.text.endsWith(':'))) {
        this.at++;
        side.clauses.push({
          kind: 'builtin',
          name: token.text,
          args: this.terms(0),
          position: positionOf(token),
        });
      } else return side;
    }
  }

  private parenthesised(): Clause {
    const position = positionOf(this.peek());
    if (this.peek(1).kind === 'sparql') {
      this.at++;
      const clause = this.sparql();
      if (this.peek().kind !== ')') throw unexpected(this.peek(), '")" after the SPARQL clause');
      this.at++;
      return clause;
    }
    const terms = this.terms(0);
    if (terms.length !== 3) {
      throw syntaxError(
        `A triple pattern has a subject, a predicate and an object, but this has ${terms.length} terms.`,
        position,
      );
    }
    if (typeof terms[0] !== 'string' || typeof terms[1] !== 'string') {
      throw syntaxError('A functor can only be the object of a triple pattern.', position);
    }
    return { kind: 'triple', terms: [terms[0], terms[1], terms[2]], position };
  }

  private sparql(): Clause {
    const token = this.next();
    const { text, line = 1, column = 1 } = token;
    // With the text in its own place, the SPARQL parser's errors have the rule file's lines and columns.
    const placed = '\n'.repeat(line - 1) + ' '.repeat(column - 1) + text;
    const query = parseQuery(placed, {
      base: this.base,
      prefixes: this.prefixes.all(),
      maxNesting: this.maxNesting,
    });
    for (const [prefix, namespace] of Object.entries(query.prefixes))
      this.prefixes.noteUse(prefix, namespace);
    return { kind: 'sparql', text, query, position: positionOf(token) };
  }

  /** A list of terms in parentheses. */
  private terms(depth: number): RuleTerm[] {
    this.checkDepth(depth);
    this.at++;
    const terms: RuleTerm[] = [];
    while (this.peek().kind !== ')') terms.push(this.term(depth));
    this.at++;
    return terms;
  }

  private term(depth: number): RuleTerm {
    const token = this.next();
    if (token.kind === 'iri') return this.named(token);
    if (token.kind === 'string') return this.literal(token);
    if (token.kind !== 'word') throw unexpected(token, 'a term or ")"');
    const { text } = token;
    if (text.startsWith('?')) return text;
    if (text === '*' || text === '_') {
      throw syntaxError(
        `"${text}" is not a wildcard. Use a variable that occurs nowhere else, such as ?any.`,
        token,
      );
    }
    if (this.peek().kind === '(') return { name: text, args: this.terms(depth + 1) };
    if (text.startsWith('_')) return blankTerm(blankLabel(text.replace(/^_:?/, '')));
    if (text === 'a') return RDF_TYPE;
    if (text === 'true' || text === 'false') return typedTerm(text, `${XSD}boolean`);
    const number = NUMBERS.find(([form]) => form.test(text));
    if (number) return typedTerm(text, XSD + number[1]);
    if (/^-?\d/.test(text)) return stringTerm(text);
    return iriTerm(this.resolve(text.includes(':') ? this.expand(text, token) : text, token));
  }

  /** `<_:label>` names a stored blank node. */
  private named(token: Token): string {
    const { text } = token;
    return text.startsWith('_:') && isBlankLabel(text.slice(2)) ? text : iriTerm(this.resolve(text, token));
  }

  private literal(token: Token): string {
    const { text, suffix = '' } = token;
    if (suffix === '') return stringTerm(text);
    if (suffix.startsWith('@')) return taggedTerm(text, suffix.slice(1));
    const datatype = suffix.slice(2);
    const iri = datatype.startsWith('<') ? datatype.slice(1, -1) : this.expand(datatype, token);
    return typedLiteral(text, this.resolve(iri, token), token);
  }

  private expand(name: string, token: Token): string {
    const colon = name.indexOf(':');
    if (colon < 0) throw syntaxError(`"${name}" is not a datatype. Write one as xsd:date or <iri>.`, token);
    const prefix = name.slice(0, colon);
    const isBare =
      name.startsWith('//', colon + 1) ||
      (BARE_SCHEMES.has(prefix) && this.prefixes.namespaceOf(prefix) === undefined);
    return isBare ? name : this.prefixes.expand(prefix, name.slice(colon + 1), token);
  }

  private resolve(iri: string, token: Token): string {
    return checkedIri(resolveIri(iri, this.base) ?? iri, token);
  }

  private checkDepth(depth: number): void {
    const limit = Math.min(this.maxNesting, MAX_NESTING);
    if (depth > limit) throw nestedTooDeeply(limit, this.peek());
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.at + ahead, this.tokens.length - 1)];
  }

  private next(): Token {
    const token = this.peek();
    this.at++;
    return token;
  }
}

function positionOf({ line, column }: Token): Position {
  return { line, column };
}

function unexpected(token: Token, expected: string): Error {
  const found = token.kind === 'end' ? 'the end of the file' : `"${token.text.slice(0, 40)}"`;
  return syntaxError(`Expected ${expected}, but found ${found}.`, token);
}

/** Spells out the characters that an N-Triples label can't hold. */
function blankLabel(name: string): string {
  return name.replace(/^-|[^\w-]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`) || '_';
}
