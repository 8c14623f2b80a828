/** Turns the triples of a rule, with their functors and numbers, into plain patterns and calls. */
import { iriTerm, isLiteral, isNumeric, termValue } from '#rdf';
import { equalityCall } from '../builtins/values.js';
import { PRIVATE, RB } from '../language/prefixes.js';
import type { RuleTerm } from '../language/syntax.js';
import { isVariable, relationTerm, VIOLATION, type Operand, type Pattern } from '../program.js';
import { functorTag } from '../tuples.js';
import { packCall, tupleCalls } from './calls.js';
import type { Conjunction } from './conjunction.js';
import type { RuleBuilder } from './rule-builder.js';

const RB_VIOLATION = iriTerm(`${RB}violation`);
const PRIVATE_START = `<${PRIVATE}`;

export type TripleTerms = readonly [RuleTerm, RuleTerm, RuleTerm];

/** The predicate as the network knows it: reports and private properties are internal relations. */
export function predicateOf([, predicate, object]: TripleTerms): RuleTerm {
  if (typeof predicate !== 'string') return predicate;
  return predicate === RB_VIOLATION && (typeof object !== 'string' || isVariable(object))
    ? VIOLATION
    : privateRelationOr(predicate);
}

export function privateRelationOr(predicate: Operand): Operand {
  if (!predicate.startsWith(PRIVATE_START)) return predicate;
  return relationTerm(`private:${predicate.slice(PRIVATE_START.length, -1)}`);
}

/** Adds a triple to a body. */
export function matchTriple(builder: RuleBuilder, body: Conjunction, terms: TripleTerms): void {
  const [subject, predicate, object] = [terms[0], predicateOf(terms), terms[2]].map((term) =>
    matchedOperand(builder, body, term),
  );
  body.match([subject, predicate, object]);
}

/** The head pattern for a triple whose variables are all bound. */
export function builtTriple(builder: RuleBuilder, body: Conjunction, terms: TripleTerms): Pattern {
  const [subject, predicate, object] = [terms[0], predicateOf(terms), terms[2]].map((term) =>
    builtOperand(builder, body, term),
  );
  return [subject, predicate, object];
}

export function builtOperand(builder: RuleBuilder, body: Conjunction, term: RuleTerm): Operand {
  if (typeof term === 'string') return term;
  const parts = term.args.map((arg) => builtOperand(builder, body, arg));
  const functor = builder.variable();
  body.call(packCall([functorTag(term.name), ...parts], functor));
  return functor;
}

function matchedOperand(builder: RuleBuilder, body: Conjunction, term: RuleTerm): Operand {
  if (typeof term === 'string' && !isNumber(term)) return term;
  const variable = builder.variable();
  if (typeof term === 'string') {
    body.call({
      ...equalityCall(variable, term, true),
      describe: (show) => `equal(${show(variable)}, ${term})`,
    });
  } else {
    const parts = term.args.map((arg) => matchedOperand(builder, body, arg));
    body.call(...tupleCalls([functorTag(term.name), ...parts], variable));
  }
  return variable;
}

function isNumber(term: Operand): boolean {
  const value = isLiteral(term) ? termValue(term) : undefined;
  return value !== undefined && isNumeric(value);
}
