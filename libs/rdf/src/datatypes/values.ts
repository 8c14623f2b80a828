import type { Decimal } from 'decimal.js';

/** What a well-formed literal stands for. A derived type, such as `xsd:int`, has the kind of its base. */
export type Value =
  | NumericValue
  | TemporalValue
  | DurationValue
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'langString'; readonly value: string; readonly language: string }
  /** The value is the canonical form. */
  | { readonly kind: 'anyURI' | 'hexBinary' | 'base64Binary'; readonly value: string };

export type NumericValue =
  | { readonly kind: 'integer'; readonly value: bigint }
  | { readonly kind: 'decimal'; readonly value: Decimal }
  | { readonly kind: 'float' | 'double'; readonly value: number };

export const TEMPORAL_KINDS = [
  'dateTime',
  'date',
  'time',
  'gYearMonth',
  'gYear',
  'gMonthDay',
  'gMonth',
  'gDay',
] as const;

export type TemporalKind = (typeof TEMPORAL_KINDS)[number];

/** Local time and its zone. Fields that the kind lacks hold those of 1972-01-01T00:00:00. */
export interface TemporalValue {
  readonly kind: TemporalKind;
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  /** The digits after the second's point, without trailing zeros. */
  readonly fraction: string;
  /** Minutes ahead of UTC. */
  readonly zone: number | undefined;
}

export type DurationKind = 'duration' | 'yearMonthDuration' | 'dayTimeDuration';

/** The two parts never have opposite signs. */
export interface DurationValue {
  readonly kind: DurationKind;
  readonly months: number;
  readonly seconds: Decimal;
}

const temporalKinds: ReadonlySet<string> = new Set(TEMPORAL_KINDS);

export function isNumeric(value: { readonly kind: string }): value is NumericValue {
  const { kind } = value;
  return kind === 'integer' || kind === 'decimal' || kind === 'double' || kind === 'float';
}

export function isTemporal(value: { readonly kind: string }): value is TemporalValue {
  return temporalKinds.has(value.kind);
}

export function isDuration(value: { readonly kind: string }): value is DurationValue {
  const { kind } = value;
  return kind === 'duration' || kind === 'dayTimeDuration' || kind === 'yearMonthDuration';
}
