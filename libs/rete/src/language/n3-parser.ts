/** Reads Notation3: `{ … } => { … }` and `{ … } <= { … }` as rules, and other statements as axioms. */
import { createRequire } from 'node:module';
import {
  blankTerm,
  iriTerm,
  isBlankLabel,
  OWL,
  RDF_FIRST,
  RDF_NIL,
  RDF_REST,
  RDF_TYPE,
  resolveIri,
  stringTerm,
  taggedTerm,
  typedTerm,
  type Position,
} from '#rdf';
import { clausesOf, LOG, type N3Term, type Statement } from './n3-formulas.js';
import { RB, type Prefixes } from './prefixes.js';
import { nestedTooDeeply, syntaxError, termsOf, unsupportedRule, variablesOf, type Rule } from './syntax.js';
import { typedLiteral } from './terms.js';

interface Token {
  readonly type: string;
  readonly value: string;
  readonly prefix: string;
  readonly line: number;
  readonly start: number;
}

const MAX_NESTING = 64;
const IMPLIES = iriTerm(`${LOG}implies`);
const IS_IMPLIED_BY = iriTerm(`${LOG}isImpliedBy`);
const ABBREVIATIONS: Record<string, string> = {
  a: RDF_TYPE,
  '=': iriTerm(`${OWL}sameAs`),
  '>': IMPLIES,
  '<': IS_IMPLIED_BY,
};

function tokenize(text: string): Token[] {
  const { Lexer } = createRequire(import.meta.url)('n3') as typeof import('n3');
  try {
    return new Lexer({ n3: true }).tokenize(text) as Token[];
  } catch (error) {
    const { message, context } = error as Error & {
      context?: { line?: number; previousToken?: Token & { end: number } };
    };
    const line = context?.line ?? 1;
    const column = context?.previousToken?.line === line ? context.previousToken.end + 1 : 1;
    throw syntaxError(
      `${message.replace(/ on line \d+\.$/, '').slice(0, 80)}. Check the quotes, brackets and prefixes here.`,
      { line, column },
    );
  }
}

export interface N3Options {
  readonly base?: string;
  readonly maxNesting?: number;
  /** Starts the label of each blank node. */
  readonly blankNodePrefix?: string;
}

export class N3Parser {
  private readonly tokens: Token[];
  private base: string | undefined;
  private at = 0;
  private depth = 0;
  private formulaDepth = 0;
  private blankCount = 0;

  constructor(
    text: string,
    private readonly prefixes: Prefixes,
    private readonly options: N3Options,
  ) {
    this.base = options.base;
    this.tokens = tokenize(text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'));
  }

  parse(): Rule[] {
    const rules: Rule[] = [];
    while (this.peek().type !== 'eof') {
      if (this.directive()) continue;
      const statements: Statement[] = [];
      this.statement(statements);
      this.expect('.');
      for (const statement of statements) rules.push(ruleOf(statement));
    }
    return rules;
  }

  private directive(): boolean {
    const keyword = this.peek().type.toLowerCase();
    if (!/^@?(?:prefix|base)$/.test(keyword) || this.peek().type === 'prefix') return false;
    this.at++;
    const name = keyword.endsWith('prefix') ? this.expect('prefix').value : undefined;
    const { value } = this.expect('IRI');
    const iri = resolveIri(value, this.base) ?? value;
    if (name === undefined) this.base = iri;
    else this.prefixes.declare(name, iri);
    if (keyword.startsWith('@')) this.expect('.');
    return true;
  }

  private statement(into: Statement[]): void {
    const position = positionOf(this.peek());
    const subject = this.term(into);
    this.properties(subject, into, position);
  }

  private properties(subject: N3Term, into: Statement[], position: Position): void {
    while (!['.', ']', '}', 'eof'].includes(this.peek().type)) {
      const predicate = this.term(into);
      do into.push({ terms: [subject, predicate, this.term(into)], position });
      while (this.accept(','));
      if (!this.accept(';')) return;
      while (this.accept(';'));
    }
  }

  private term(into: Statement[]): N3Term {
    const token = this.peek();
    const limit = Math.min(this.options.maxNesting ?? MAX_NESTING, MAX_NESTING);
    if (++this.depth > limit) throw nestedTooDeeply(limit, positionOf(token));
    this.at++;
    const term = this.compound(token, into) ?? this.atom(token);
    this.depth--;
    return term;
  }

  private compound(token: Token, into: Statement[]): N3Term | undefined {
    if (token.type === '(') {
      const members: N3Term[] = [];
      while (!this.accept(')')) members.push(this.term(into));
      // A file that was stored without a prefix keeps the labels that `clausesOf` gives its cells.
      if (this.formulaDepth > 0 || this.options.blankNodePrefix === undefined) return { members };
      return this.list(members, into, positionOf(token));
    }
    if (token.type === '[') {
      const node = this.blankNode();
      this.properties(node, into, positionOf(token));
      this.expect(']');
      return node;
    }
    if (token.type !== '{') return undefined;
    const statements: Statement[] = [];
    this.formulaDepth++;
    while (!this.accept('}')) {
      this.statement(statements);
      if (this.peek().type !== '}') this.expect('.');
    }
    this.formulaDepth--;
    return { statements };
  }

  private list(members: readonly N3Term[], into: Statement[], position: Position): N3Term {
    return members.reduceRight((rest, member) => {
      const cell = this.blankNode();
      into.push({ terms: [cell, RDF_FIRST, member], position }, { terms: [cell, RDF_REST, rest], position });
      return cell;
    }, RDF_NIL);
  }

  private blankNode(label = `n3-${this.blankCount++}`): string {
    return blankTerm((this.options.blankNodePrefix ?? '') + label);
  }

  private atom(token: Token): N3Term {
    const { type, value, prefix } = token;
    if (type === 'IRI' && value.startsWith('_:') && isBlankLabel(value.slice(2))) return { stored: value };
    if (type === 'IRI' || type === 'prefixed') return iriTerm(this.iri(token));
    if (type === 'var') return value;
    if (type === 'blank') return this.blankNode(value);
    if (type === 'abbreviation' || type === 'inverse') return ABBREVIATIONS[type === 'inverse' ? '<' : value];
    if (type !== 'literal') throw unexpected(token, 'a term');
    if (prefix !== '') return typedTerm(value, prefix);
    const suffix = this.peek();
    if (this.accept('langcode')) return taggedTerm(value, suffix.value);
    return this.accept('type') || this.accept('typeIRI')
      ? typedLiteral(value, this.iri(suffix), positionOf(token))
      : stringTerm(value);
  }

  private iri(token: Token): string {
    const { type, value, prefix } = token;
    if (type.endsWith('IRI')) return resolveIri(value, this.base) ?? value;
    return this.prefixes.expand(prefix, value, positionOf(token));
  }

  private peek(): Token {
    return this.tokens[Math.min(this.at, this.tokens.length - 1)];
  }

  private accept(type: string): boolean {
    if (this.peek().type !== type) return false;
    this.at++;
    return true;
  }

  private expect(type: string): Token {
    const token = this.peek();
    if (!this.accept(type)) throw unexpected(token, type.length === 1 ? `"${type}"` : `a ${type}`);
    return token;
  }
}

function ruleOf(statement: Statement): Rule {
  const { terms, position } = statement;
  const name = `line ${position.line ?? 1}`;
  const [subject, predicate, object] = terms;
  if (predicate !== IMPLIES && predicate !== IS_IMPLIED_BY) {
    return { name, body: [], head: clausesOf([statement], 'axiom'), isBackward: false, position };
  }
  const [premise, conclusion] = predicate === IMPLIES ? [subject, object] : [object, subject];
  const formula = (term: N3Term): readonly Statement[] => {
    if (typeof term === 'object' && 'statements' in term) return term.statements;
    if (typeof term === 'string' && term.startsWith('"true"^^')) return [];
    throw unsupportedRule(
      'Each side of a rule must be a formula in { }, or its conclusion "false".',
      position,
    );
  };
  const body = clausesOf(formula(premise), 'body');
  if (typeof conclusion !== 'string' || !conclusion.startsWith('"false"^^')) {
    return { name, body, head: clausesOf(formula(conclusion), 'head'), isBackward: false, position };
  }
  const [culprit = blankTerm('validation'), ...others] = new Set(variablesOf(body.flatMap(termsOf)));
  const report = {
    name: 'error',
    args: [stringTerm('false'), stringTerm('A rule concludes false'), ...others],
  };
  const head = [{ kind: 'triple', terms: [culprit, iriTerm(`${RB}violation`), report], position }] as const;
  return { name, body, head, isBackward: false, position };
}

function positionOf({ line, start }: Token): Position {
  return { line, column: start + 1 };
}

function unexpected(token: Token, expected: string): Error {
  const found =
    token.type === 'eof' ? 'the end of the file' : `"${(token.value || token.type).slice(0, 40)}"`;
  const hint = /^[@!^]/.test(token.type)
    ? ' Paths and explicit quantifiers are not supported: use ?variables.'
    : '';
  return syntaxError(`Expected ${expected}, but found ${found}.${hint}`, positionOf(token));
}
