/** Rules as they are written, in any of the languages. */
import { CorollaryError, type Position } from '#rdf';
import type { Query } from '#sparql';
import { isVariable, type Operand } from '../program.js';

export interface Functor {
  readonly name: string;
  readonly args: readonly RuleTerm[];
}

export type RuleTerm = Operand | Functor;

export interface TripleClause {
  readonly kind: 'triple';
  readonly terms: readonly [RuleTerm, RuleTerm, RuleTerm];
  readonly position: Position;
}

export interface BuiltinClause extends Functor {
  readonly kind: 'builtin';
  readonly position: Position;
}

export interface SparqlClause {
  readonly kind: 'sparql';
  readonly text: string;
  readonly query: Query;
  readonly position: Position;
}

export type Clause = TripleClause | BuiltinClause | SparqlClause;

export interface Rule {
  readonly name: string;
  readonly body: readonly Clause[];
  readonly head: readonly Clause[];
  readonly isBackward: boolean;
  readonly position: Position;
}

export function syntaxError(message: string, position: Position): CorollaryError {
  return new CorollaryError('invalid', 'rule-syntax', message, position);
}

export function nestedTooDeeply(limit: number, position: Position): CorollaryError {
  return new CorollaryError(
    'too-large',
    'nested-too-deeply',
    `This is nested more than ${limit} deep. Flatten it.`,
    position,
  );
}

/** For a rule that parses, but whose results could not be kept exact. */
export function unsupportedRule(message: string, position: Position): CorollaryError {
  return new CorollaryError('refused', 'unsupported-rule', message, position);
}

export function showRuleTerm(term: RuleTerm): string {
  return typeof term === 'string' ? term : `${term.name}(${term.args.map(showRuleTerm).join(' ')})`;
}

export function variablesOf(terms: readonly RuleTerm[]): Operand[] {
  return terms.flatMap((term) => {
    if (typeof term !== 'string') return variablesOf(term.args);
    return isVariable(term) ? [term] : [];
  });
}

export function termsOf(clause: Clause): readonly RuleTerm[] {
  if (clause.kind === 'sparql') return [];
  return clause.kind === 'triple' ? clause.terms : clause.args;
}
