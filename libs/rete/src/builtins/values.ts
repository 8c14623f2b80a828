/** How builtins compare and compute. A term of the wrong type fails the match. */
import {
  calculate,
  compareValues,
  integerValue,
  iriTerm,
  isAbsoluteIri,
  isBlank,
  isDuration,
  isIri,
  isLiteral,
  isNumeric,
  isSameValue,
  isTemporal,
  iriOf,
  labelOf,
  literalOf,
  TermKind,
  termValue,
  valueTerm,
  type ArithmeticOperator,
  type NumericValue,
  type TermText,
  type Value,
} from '#rdf';
import type { Call, Operand } from '../program.js';
import { showTerm } from '../tuples.js';

export const ZERO = valueTerm(integerValue(0));
export const ONE = valueTerm(integerValue(1));

export function numberOf(term: TermText): NumericValue | undefined {
  const value = termValue(term);
  return value && isNumeric(value) ? value : undefined;
}

/** On numbers, dates, times and durations, as in XPath, except that a date can stand beside a dateTime. */
export function arithmetic(
  operator: ArithmeticOperator,
  left: TermText,
  right: TermText,
): TermText | undefined {
  const [first, second] = [termValue(left), termValue(right)];
  if (first === undefined || second === undefined) return undefined;
  const result =
    isTemporal(first) && isTemporal(second)
      ? calculate(operator, asInstant(first), asInstant(second))
      : calculate(operator, first, second);
  return result && valueTerm(result);
}

/** The sign of `left - right` for two numbers, points in time or durations. Otherwise NaN, which fails every test. */
export function order(left: TermText, right: TermText): number {
  return orderOfValues(termValue(left), termValue(right)) ?? NaN;
}

function orderOfValues(left: Value | undefined, right: Value | undefined): number | undefined {
  if (left === undefined || right === undefined) return undefined;
  const isOrdered = isNumeric(left) || isTemporal(left) || isDuration(left);
  return isOrdered ? compareValues(asInstant(left), asInstant(right)) : undefined;
}

/** A date begins at midnight, so that it can be compared with the clock. */
function asInstant(value: Value): Value {
  return value.kind === 'date' ? { ...value, kind: 'dateTime' } : value;
}

export function isEqual(left: TermText, right: TermText): boolean {
  if (left === right) return true;
  const sign = orderOfValues(termValue(left), termValue(right));
  return sign === undefined ? isSameValue(left, right) : sign === 0;
}

/** Passes when the equality of two terms is as `expected`. Only two different literals are decoded. */
export function equalityCall(left: Operand, right: Operand, expected: boolean): Call {
  return {
    key: expected ? 'equal' : 'notEqual',
    law: expected ? '=' : 'differs',
    inputs: [left, right],
    outputs: [],
    evaluate(values, { dictionary }) {
      const first = values[0];
      const second = values[1];
      if (first === second) return expected;
      if (dictionary.kind(first) !== TermKind.Literal || dictionary.kind(second) !== TermKind.Literal)
        return !expected;
      return isEqual(dictionary.text(first), dictionary.text(second)) === expected;
    },
  };
}

/** Percent-encodes the characters that no IRI may hold. Nothing if the text has no scheme. */
export function iriFrom(text: string): TermText | undefined {
  const iri = text.replace(/[\p{Cc} <>"{}|^`\\]/gu, encodeURIComponent);
  return isAbsoluteIri(iri) ? iriTerm(iri) : undefined;
}

/** A call's outputs, where it has one. Nothing fails the match. */
export function asOutputs(term: TermText | undefined): TermText[] | undefined {
  return term === undefined ? undefined : [term];
}

/** A literal's lexical form, an IRI, or a blank node's label. */
export function textOf(term: TermText): string {
  if (isLiteral(term)) return literalOf(term).lexical;
  if (isIri(term)) return iriOf(term);
  return isBlank(term) ? labelOf(term) : showTerm(term);
}
