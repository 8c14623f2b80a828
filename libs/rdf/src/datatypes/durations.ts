/** https://www.w3.org/TR/xmlschema11-2/#duration */
import type { Decimal } from 'decimal.js';
import { Exact } from './numbers.js';
import { addDuration, compareTemporals, epochSeconds } from './temporal.js';
import type { DurationKind, DurationValue, TemporalValue } from './values.js';

const DURATION =
  /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

export function parseDuration(lexical: string, kind: DurationKind): DurationValue | undefined {
  const parts: (string | undefined)[] | null = DURATION.exec(lexical);
  if (!parts) return undefined;
  const [, minus, years, months, days, hours, minutes, seconds] = parts;
  if (kind === 'dayTimeDuration' && (years ?? months) !== undefined) return undefined;
  if (kind === 'yearMonthDuration' && (days ?? hours ?? minutes ?? seconds) !== undefined) return undefined;
  const sign = minus ? -1 : 1;
  const allHours = new Exact(days ?? 0).times(24).plus(hours ?? 0);
  const allMinutes = allHours.times(60).plus(minutes ?? 0);
  const allSeconds = allMinutes.times(60).plus(seconds ?? 0);
  return durationValue(kind, sign * (Number(years ?? 0) * 12 + Number(months ?? 0)), allSeconds.times(sign));
}

/** Nothing if the months overflow, or the parts have opposite signs. */
export function durationValue(
  kind: DurationKind,
  months: number,
  seconds: Decimal | number,
): DurationValue | undefined {
  const value = { kind, months: months + 0, seconds: new Exact(seconds) };
  return Number.isSafeInteger(months) && months * value.seconds.comparedTo(0) >= 0 ? value : undefined;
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
  const part = (amount: Decimal, unit: string): string => (amount.isZero() ? '' : amount.toFixed() + unit);
  const allMonths = new Exact(months).abs();
  const all = seconds.abs();
  const date =
    part(allMonths.divToInt(12), 'Y') + part(allMonths.mod(12), 'M') + part(all.divToInt(86_400), 'D');
  const time =
    part(all.mod(86_400).divToInt(3600), 'H') +
    part(all.mod(3600).divToInt(60), 'M') +
    part(all.mod(60), 'S');
  if (date + time === '') return kind === 'yearMonthDuration' ? 'P0M' : 'PT0S';
  return `${months < 0 || seconds.lessThan(0) ? '-' : ''}P${date}${time && `T${time}`}`;
}
