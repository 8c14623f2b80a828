/** https://www.w3.org/TR/xmlschema11-2/#duration */
import type { Decimal } from 'decimal.js';
import { Exact } from './numbers.js';
import { addDuration, compareTemporals, epochSeconds } from './temporal.js';
import type { DurationKind, DurationValue, TemporalValue } from './values.js';

const DURATION =
  /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

const MAX_PLAIN_SECONDS = 1e15;

export function parseDuration(lexical: string, kind: DurationKind): DurationValue | undefined {
  const parts: (string | undefined)[] | null = DURATION.exec(lexical);
  if (!parts) return undefined;
  const [, minus, years, months, days, hours, minutes, seconds] = parts;
  if (kind === 'dayTimeDuration' && (years ?? months) !== undefined) return undefined;
  if (kind === 'yearMonthDuration' && (days ?? hours ?? minutes ?? seconds) !== undefined) return undefined;
  const sign = minus ? -1 : 1;
  const allMonths = Number(years ?? 0) * 12 + Number(months ?? 0);
  // Doubles are many times faster, and exact for whole seconds of any usual length.
  const roughly = ((Number(days ?? 0) * 24 + Number(hours ?? 0)) * 60 + Number(minutes ?? 0)) * 60;
  if (roughly < MAX_PLAIN_SECONDS && (seconds ?? '').length < 10 && !seconds?.includes('.'))
    return durationValue(kind, sign * allMonths, sign * (roughly + Number(seconds ?? 0)));
  const allHours = new Exact(days ?? 0).times(24).plus(hours ?? 0);
  const allMinutes = allHours.times(60).plus(minutes ?? 0);
  const allSeconds = allMinutes.times(60).plus(seconds ?? 0);
  return durationValue(kind, sign * allMonths, allSeconds.times(sign));
}

/** Nothing if the months overflow, or the parts have opposite signs. */
export function durationValue(
  kind: DurationKind,
  months: number,
  seconds: Decimal | number,
): DurationValue | undefined {
  const value = { kind, months: months + 0, seconds: new Exact(seconds) };
  return Number.isSafeInteger(months) && (months === 0 || months * value.seconds.comparedTo(0) >= 0)
    ? value
    : undefined;
}

/** The months from these dates are the shortest and the longest that there are. */
const STARTS = [
  [1696, 9],
  [1697, 2],
  [1903, 3],
  [1903, 7],
].map(([year, month]): TemporalValue => {
  return { kind: 'dateTime', year, month, day: 1, hour: 0, minute: 0, second: 0, fraction: '', zone: 0 };
});

/** Nothing where the order depends on the length of a month. */
export function compareDurations(left: DurationValue, right: DurationValue): number | undefined {
  const bySeconds = left.seconds.comparedTo(right.seconds);
  const byMonths = Math.sign(left.months - right.months);
  if (byMonths * bySeconds >= 0) return byMonths || bySeconds;
  const orders = STARTS.map((start) => {
    const [leftEnd, rightEnd] = [addDuration(start, left), addDuration(start, right)];
    return leftEnd && rightEnd && compareTemporals(leftEnd, rightEnd);
  });
  return orders.every((order) => order === orders[0] && order !== 0) ? orders[0] : undefined;
}

/** The least and the most seconds that the duration lasts, from the dates by which durations are ordered. */
export function durationLengths(duration: DurationValue): [shortest: number, longest: number] {
  const seconds = duration.seconds.toNumber();
  if (duration.months === 0) return [seconds, seconds];
  const lengths = STARTS.map((start) => {
    const end = addDuration(start, { ...duration, seconds: new Exact(0) });
    return end ? epochSeconds(end) - epochSeconds(start) + seconds : NaN;
  });
  return [Math.min(...lengths), Math.max(...lengths)];
}

export function durationLexical({ kind, months, seconds }: DurationValue): string {
  const part = (amount: bigint, unit: string): string => (amount === 0n ? '' : `${amount}${unit}`);
  const allMonths = BigInt(Math.abs(months));
  const [digits, fraction = ''] = seconds.toFixed().replace('-', '').split('.');
  const all = BigInt(digits);
  const date = part(allMonths / 12n, 'Y') + part(allMonths % 12n, 'M') + part(all / 86_400n, 'D');
  const time =
    part((all % 86_400n) / 3600n, 'H') +
    part((all % 3600n) / 60n, 'M') +
    (fraction ? `${all % 60n}.${fraction}S` : part(all % 60n, 'S'));
  if (date + time === '') return kind === 'yearMonthDuration' ? 'P0M' : 'PT0S';
  return `${months < 0 || (seconds.isNegative() && !seconds.isZero()) ? '-' : ''}P${date}${time && `T${time}`}`;
}
