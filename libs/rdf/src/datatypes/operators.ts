/** Comparison and arithmetic across the kinds of value: https://www.w3.org/TR/xpath-31/#mapping */
import type { TermText } from '../terms.js';
import { compareDurations, durationValue } from './durations.js';
import { termValue, valueTerm } from './lexical.js';
import {
  calculateDecimals,
  calculateNumbers,
  compareNumbers,
  Exact,
  toDecimal,
  type ArithmeticOperator,
} from './numbers.js';
import { addDuration, compareTemporals, epochSeconds, subtractTemporals } from './temporal.js';
import { isDuration, isNumeric, isTemporal, type DurationValue, type Value } from './values.js';

/** Orders by code point. JavaScript's `<` orders by UTF-16 unit, which differs beyond U+FFFF. */
export function compareStrings(left: string, right: string): number {
  if (left === right) return 0;
  const shared = Math.min(left.length, right.length);
  let at = 0;
  while (at < shared && left.charCodeAt(at) === right.charCodeAt(at)) at++;
  return (left.codePointAt(at) ?? -1) < (right.codePointAt(at) ?? -1) ? -1 : 1;
}

/**
 * -1, 0 or 1; numbers are promoted, and dates are placed on the timeline. NaN if a number is NaN, so that
 * every test of the result fails. Nothing if the two have no order.
 */
export function compareValues(left: Value, right: Value): number | undefined {
  if (isNumeric(left)) return isNumeric(right) ? compareNumbers(left, right) : undefined;
  if (left.kind === 'string')
    return right.kind === 'string' ? compareStrings(left.value, right.value) : undefined;
  if (isDuration(left)) return isDuration(right) ? compareDurations(left, right) : undefined;
  if (isTemporal(left)) return right.kind === left.kind ? compareTemporals(left, right) : undefined;
  if (left.kind === 'boolean' && right.kind === 'boolean') return Number(left.value) - Number(right.value);
  if (left.kind === 'langString' && right.kind === 'langString' && left.language === right.language) {
    return compareStrings(left.value, right.value);
  }
  return undefined;
}

/**
 * A text that two terms share exactly when they stand for the same value, for use as a key. Decimals and all
 * integer types are one value space; floats and doubles each have their own. A term with no value is its own key.
 */
export function sameValueKey(term: TermText): string {
  const value = termValue(term);
  if (value === undefined) return term;
  if (value.kind === 'integer' || value.kind === 'decimal') return `decimal ${toDecimal(value).toFixed()}`;
  if (isDuration(value)) return valueTerm({ ...value, kind: 'duration' });
  if (!isTemporal(value) || value.zone === undefined) return valueTerm(value);
  return `${value.kind} ${epochSeconds(value)} ${value.fraction}`;
}

export function isSameValue(left: TermText, right: TermText): boolean {
  return left === right || sameValueKey(left) === sameValueKey(right);
}

/** Arithmetic on numbers, dates, times and durations. Nothing where it is undefined. */
export function calculate(operator: ArithmeticOperator, left: Value, right: Value): Value | undefined {
  if (isNumeric(left) && isNumeric(right)) return calculateNumbers(operator, left, right);
  if (isDuration(left)) return calculateDuration(operator, left, right);
  if (isDuration(right) && operator === (isNumeric(left) ? '*' : '+')) {
    return calculateDuration(operator, right, left);
  }
  if (operator !== '-' || !isTemporal(left)) return undefined;
  if (right.kind === left.kind) return subtractTemporals(left, right);
  if (!isDuration(right)) return undefined;
  return calculateDuration('+', { ...right, months: -right.months, seconds: right.seconds.negated() }, left);
}

function calculateDuration(
  operator: ArithmeticOperator,
  left: DurationValue,
  right: Value,
): Value | undefined {
  const { kind, seconds } = left;
  const months = new Exact(left.months);
  if (right.kind === 'dateTime' || right.kind === 'date' || right.kind === 'time') {
    return operator === '+' ? addDuration(right, left) : undefined;
  }
  if (isNumeric(right) && (operator === '*' || operator === '/')) {
    const factor = toDecimal(right);
    const scaledMonths = calculateDecimals(operator, months, factor);
    const scaledSeconds = calculateDecimals(operator, seconds, factor);
    return (
      scaledMonths && scaledSeconds && durationValue(kind, Math.round(scaledMonths.toNumber()), scaledSeconds)
    );
  }
  if (!isDuration(right) || operator === '*') return undefined;
  if (operator !== '/') {
    const sign = operator === '+' ? 1 : -1;
    const sumKind = kind === right.kind ? kind : 'duration';
    return durationValue(sumKind, left.months + sign * right.months, seconds.plus(right.seconds.times(sign)));
  }
  let value;
  if (left.months === 0 && right.months === 0) value = calculateDecimals('/', seconds, right.seconds);
  else if (seconds.isZero() && right.seconds.isZero())
    value = calculateDecimals('/', months, new Exact(right.months));
  return value && { kind: 'decimal', value };
}
