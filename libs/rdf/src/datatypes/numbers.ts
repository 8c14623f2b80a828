/** https://www.w3.org/TR/xpath-functions-31/#numeric-functions */
import { Decimal } from 'decimal.js';
import type { NumericValue } from './values.js';

export type ArithmeticOperator = '+' | '-' | '*' | '/';
export type Rounding = 'floor' | 'ceil' | 'round' | 'truncate';

/** Sums and products never round. */
export const Exact = Decimal.clone({ precision: 1e9 });

/** A quotient that does not end keeps this many digits beyond those of its operands. */
const QUOTIENT_DIGITS = 24;
const Quotient = Decimal.clone({ rounding: Decimal.ROUND_HALF_EVEN });

/** Arithmetic can't be interrupted, so repeated squaring must overflow before it stalls a process. */
const MAX_DIGITS = 10_000;
const INTEGER_LIMIT = 10n ** BigInt(MAX_DIGITS);
const NEGATIVE_INTEGER_LIMIT = -INTEGER_LIMIT;

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
const FLOATING = /^(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|[+-]?INF|NaN)$/;

export function integerValue(value: bigint | number): NumericValue {
  return { kind: 'integer', value: BigInt(value) };
}

export function parseNumber(lexical: string, kind: NumericValue['kind']): NumericValue | undefined {
  if (kind === 'integer') return INTEGER.test(lexical) ? { kind, value: BigInt(lexical) } : undefined;
  if (kind === 'decimal') return DECIMAL.test(lexical) ? { kind, value: new Exact(lexical) } : undefined;
  if (!FLOATING.test(lexical)) return undefined;
  return floating(kind, Number(lexical.replace('INF', 'Infinity')));
}

function floating(kind: 'float' | 'double', value: number): NumericValue {
  return { kind, value: kind === 'float' ? Math.fround(value) : value };
}

/** The nearest double. */
export function toDouble(number: NumericValue): number {
  return number.kind === 'decimal' ? number.value.toNumber() : Number(number.value);
}

/** A float or a double gives the shortest decimal that reads back as it. */
export function toDecimal(number: NumericValue): Decimal {
  if (number.kind === 'decimal') return number.value;
  return new Exact(number.kind === 'integer' ? number.value.toString() : shortest(number));
}

/** The number as another type. Infinity and NaN have no decimal or integer. */
export function convertNumber(number: NumericValue, kind: NumericValue['kind']): NumericValue | undefined {
  if (kind === number.kind) return number;
  if (kind === 'float' || kind === 'double') return floating(kind, toDouble(number));
  const value = toDecimal(number);
  if (!value.isFinite()) return undefined;
  return kind === 'decimal' ? { kind, value } : { kind, value: BigInt(value.trunc().toFixed()) };
}

function promotedKind(left: NumericValue, right: NumericValue): NumericValue['kind'] {
  if (left.kind === 'double' || right.kind === 'double') return 'double';
  if (left.kind === 'float' || right.kind === 'float') return 'float';
  return left.kind === 'integer' ? right.kind : 'decimal';
}

function promoted(number: NumericValue, kind: 'float' | 'double'): number {
  return kind === 'float' ? Math.fround(toDouble(number)) : toDouble(number);
}

/** The sign of `left - right` after promotion, or NaN if either is NaN. */
export function compareNumbers(left: NumericValue, right: NumericValue): number {
  if (left.kind === 'integer' && right.kind === 'integer') return order(left.value, right.value);
  const kind = promotedKind(left, right);
  if (kind === 'float' || kind === 'double') return order(promoted(left, kind), promoted(right, kind));
  return toDecimal(left).comparedTo(toDecimal(right));
}

function order<T>(left: T, right: T): number {
  if (left === right) return 0;
  return left < right ? -1 : left > right ? 1 : NaN;
}

/** Promotes as SPARQL does: integers divide to a decimal. Nothing for an exact zero divisor, or an overflow. */
export function calculateNumbers(
  operator: ArithmeticOperator,
  left: NumericValue,
  right: NumericValue,
): NumericValue | undefined {
  if (left.kind === 'integer' && right.kind === 'integer' && operator !== '/') {
    const [a, b] = [left.value, right.value];
    const value = operator === '+' ? a + b : operator === '-' ? a - b : a * b;
    return value < INTEGER_LIMIT && value > NEGATIVE_INTEGER_LIMIT ? { kind: 'integer', value } : undefined;
  }
  const kind = promotedKind(left, right);
  if (kind === 'float' || kind === 'double') {
    const [a, b] = [promoted(left, kind), promoted(right, kind)];
    return floating(
      kind,
      operator === '+' ? a + b : operator === '-' ? a - b : operator === '*' ? a * b : a / b,
    );
  }
  const value = calculateDecimals(operator, toDecimal(left), toDecimal(right));
  return value && { kind: 'decimal', value };
}

export function calculateDecimals(operator: ArithmeticOperator, a: Decimal, b: Decimal): Decimal | undefined {
  if (!fits(a) || !fits(b)) return undefined;
  if (operator === '/') {
    if (b.isZero()) return undefined;
    Quotient.set({ precision: Math.max(a.precision(true), b.precision(true)) - 1 + QUOTIENT_DIGITS });
    return new Exact(Quotient.div(a, b));
  }
  const value = operator === '+' ? a.plus(b) : operator === '-' ? a.minus(b) : a.times(b);
  return fits(value) ? value : undefined;
}

function fits(value: Decimal): boolean {
  return value.isFinite() && Math.max(value.e, 0) + value.decimalPlaces() < MAX_DIGITS;
}

export function negateNumber(number: NumericValue): NumericValue {
  if (number.kind === 'integer') return { kind: 'integer', value: -number.value };
  if (number.kind === 'decimal') return { kind: 'decimal', value: number.value.negated() };
  return { kind: number.kind, value: -number.value };
}

export function absoluteNumber(number: NumericValue): NumericValue {
  const double = toDouble(number);
  return double < 0 || Object.is(double, -0) ? negateNumber(number) : number;
}

const ROUNDINGS = {
  floor: [Math.floor, Decimal.ROUND_FLOOR],
  ceil: [Math.ceil, Decimal.ROUND_CEIL],
  round: [Math.round, Decimal.ROUND_HALF_CEIL],
  truncate: [Math.trunc, Decimal.ROUND_DOWN],
} as const;

/** A whole number of the same type. `round` takes halves upward. */
export function roundNumber(number: NumericValue, rounding: Rounding): NumericValue {
  const [roundDouble, mode] = ROUNDINGS[rounding];
  if (number.kind === 'integer') return number;
  if (number.kind === 'decimal') return { kind: 'decimal', value: number.value.toDecimalPlaces(0, mode) };
  return { kind: number.kind, value: roundDouble(number.value) };
}

/** The double with the fewest digits that stands for this float or double. */
function shortest({ kind, value }: NumericValue & { value: number }): number {
  if (kind === 'double' || value === 0 || !Number.isFinite(value)) return value;
  for (let digits = 1; ; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
}

/** `1`, `1.0` and `1.0E0`: the canonical forms of XSD 1.0, which Turtle reads back as the same types. */
export function numberLexical(number: NumericValue): string {
  if (number.kind === 'integer') return number.value.toString();
  if (number.kind === 'decimal') return number.value.toFixed() + (number.value.isInteger() ? '.0' : '');
  const value = shortest(number);
  if (!Number.isFinite(value)) return String(value).replace('Infinity', 'INF');
  if (Object.is(value, -0)) return '-0.0E0';
  const [mantissa, exponent] = value.toExponential().split('e');
  return `${mantissa}${mantissa.includes('.') ? '' : '.0'}E${Number(exponent)}`;
}
