/** https://www.w3.org/TR/xmlschema11-2/#theSevenPropertyModel */
import type { Decimal } from 'decimal.js';
import { Exact } from './numbers.js';
import type { DurationValue, TemporalKind, TemporalValue } from './values.js';

/** Eight digits keep a count of seconds exact in a double. */
const MAX_YEAR = 99_999_999;
const YEAR = String.raw`(?<year>-?(?:[1-9]\d{3,7}|0\d{3}))`;
const MONTH = '(?<month>0[1-9]|1[0-2])';
const DAY = String.raw`(?<day>0[1-9]|[12]\d|3[01])`;
const TIME = String.raw`(?<hour>[01]\d|2[0-4]):(?<minute>[0-5]\d):(?<second>[0-5]\d)(?:\.(?<fraction>\d+))?`;
const ZONE = String.raw`(?<zone>Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?`;

const LAYOUTS: Record<TemporalKind, string> = {
  dateTime: 'Y-M-DTt',
  date: 'Y-M-D',
  time: 't',
  gYearMonth: 'Y-M',
  gYear: 'Y',
  gMonthDay: '--M-D',
  gMonth: '--M',
  gDay: '---D',
};

function fillLayout(kind: TemporalKind, parts: Record<string, string>): string {
  return LAYOUTS[kind].replace(/[YMDt]/g, (part) => parts[part]);
}

const PATTERNS = Object.fromEntries(
  (Object.keys(LAYOUTS) as TemporalKind[]).map((kind) => [
    kind,
    new RegExp(`^${fillLayout(kind, { Y: YEAR, M: MONTH, D: DAY, t: TIME })}${ZONE}$`),
  ]),
);

const SECONDS_A_DAY = 86_400;
const MAX_ZONE_SECONDS = 14 * 3600;
const DAYS_IN_400_YEARS = 146_097;
const REFERENCE_YEAR = 1972;

export function parseTemporal(lexical: string, kind: TemporalKind): TemporalValue | undefined {
  const parts: Partial<Record<string, string>> | undefined = PATTERNS[kind].exec(lexical)?.groups;
  if (!parts) return undefined;
  const value: TemporalValue = {
    kind,
    year: Number(parts.year ?? REFERENCE_YEAR) + 0,
    month: Number(parts.month ?? 1),
    day: Number(parts.day ?? 1),
    hour: Number(parts.hour ?? 0),
    minute: Number(parts.minute ?? 0),
    second: Number(parts.second ?? 0),
    fraction: withoutTrailingZeros(parts.fraction ?? ''),
    zone: parts.zone === undefined ? undefined : parseZone(parts.zone),
  };
  if (value.day > 28 && value.day > daysInMonth(value.year, value.month)) return undefined;
  if (value.hour < 24) return value;
  const isMidnight = value.minute === 0 && value.second === 0 && value.fraction === '';
  return isMidnight ? atLocalSeconds(localSeconds(value), value) : undefined;
}

function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

function parseZone(zone: string): number {
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone.startsWith('-') ? 0 - minutes : minutes;
}

/** Days since 1970. The calendar repeats every 400 years, which brings any year within reach of `Date`. */
function dayNumber(year: number, month: number, day: number): number {
  const cycles = Math.floor(year / 400) - 5;
  return Date.UTC(year - cycles * 400, month - 1, day) / (SECONDS_A_DAY * 1000) + cycles * DAYS_IN_400_YEARS;
}

function daysInMonth(year: number, month: number): number {
  return dayNumber(year, month + 1, 1) - dayNumber(year, month, 1);
}

function localSeconds({ year, month, day, hour, minute, second }: TemporalValue): number {
  return dayNumber(year, month, day) * SECONDS_A_DAY + hour * 3600 + minute * 60 + second;
}

/** Whole seconds since 1970. A value without a zone counts as UTC. */
export function epochSeconds(value: TemporalValue): number {
  return localSeconds(value) - (value.zone ?? 0) * 60;
}

function atLocalSeconds(seconds: number, { kind, fraction, zone }: TemporalValue): TemporalValue | undefined {
  const cycles = Math.floor(seconds / (DAYS_IN_400_YEARS * SECONDS_A_DAY));
  const date = new Date((seconds - cycles * DAYS_IN_400_YEARS * SECONDS_A_DAY) * 1000);
  const year = date.getUTCFullYear() + cycles * 400;
  if (kind !== 'time' && !(Math.abs(year) <= MAX_YEAR)) return undefined;
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  const [hour, minute, second] = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
  return narrowTemporal({ kind, year, month, day, hour, minute, second, fraction, zone }, kind);
}

/** The fields of `value` that `kind` has. */
export function narrowTemporal(value: TemporalValue, kind: TemporalKind): TemporalValue {
  const layout = LAYOUTS[kind];
  return {
    ...value,
    kind,
    ...(!layout.includes('Y') && { year: REFERENCE_YEAR }),
    ...(!layout.includes('M') && { month: 1 }),
    ...(!layout.includes('D') && { day: 1 }),
    ...(!layout.includes('t') && { hour: 0, minute: 0, second: 0, fraction: '' }),
  };
}

/** Nothing where only one has a zone and they lie within 14 hours, for then the order is unknown. */
export function compareTemporals(left: TemporalValue, right: TemporalValue): number | undefined {
  const difference = epochSeconds(left) - epochSeconds(right);
  const fractions = left.fraction === right.fraction ? 0 : left.fraction < right.fraction ? -1 : 1;
  const sign = Math.sign(difference) || fractions;
  if ((left.zone === undefined) === (right.zone === undefined)) return sign;
  const distance = Math.abs(difference);
  return distance > MAX_ZONE_SECONDS || (distance === MAX_ZONE_SECONDS && fractions === sign)
    ? sign
    : undefined;
}

function withFraction(seconds: number, { fraction }: TemporalValue): Decimal {
  return fraction === '' ? new Exact(seconds) : new Exact(seconds).plus(`0.${fraction}`);
}

export function secondsOf(value: TemporalValue): Decimal {
  return withFraction(value.second, value);
}

export function subtractTemporals(left: TemporalValue, right: TemporalValue): DurationValue {
  const whole = withFraction(epochSeconds(left) - epochSeconds(right), left);
  const seconds = right.fraction === '' ? whole : whole.minus(`0.${right.fraction}`);
  return { kind: 'dayTimeDuration', months: 0, seconds };
}

/** Adds the months first, keeping the day within its month, and then the seconds. */
export function addDuration(value: TemporalValue, duration: DurationValue): TemporalValue | undefined {
  const months = value.year * 12 + value.month - 1 + duration.months;
  const year = Math.floor(months / 12);
  const month = months - year * 12 + 1;
  const day = Math.min(value.day, daysInMonth(year, month));
  const seconds = withFraction(localSeconds({ ...value, year, month, day }), value).plus(duration.seconds);
  const whole = seconds.floor();
  const local = value.kind === 'time' ? whole.modulo(SECONDS_A_DAY) : whole;
  return atLocalSeconds(local.toNumber(), { ...value, fraction: seconds.minus(whole).toFixed().slice(2) });
}

function padded(number: number, digits = 2): string {
  return String(Math.abs(number)).padStart(digits, '0');
}

export function zoneLexical(zone: number | undefined): string {
  if (zone === undefined) return '';
  return zone === 0 ? 'Z' : `${zone < 0 ? '-' : '+'}${padded(Math.trunc(zone / 60))}:${padded(zone % 60)}`;
}

export function temporalLexical(value: TemporalValue): string {
  const { year, hour, minute, second, fraction } = value;
  const parts = {
    Y: (year < 0 ? '-' : '') + padded(year, 4),
    M: padded(value.month),
    D: padded(value.day),
    t: `${padded(hour)}:${padded(minute)}:${padded(second)}${fraction && `.${fraction}`}`,
  };
  return fillLayout(value.kind, parts) + zoneLexical(value.zone);
}
