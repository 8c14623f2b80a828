/** `COUNT`, `SUM` and `AVG`. Only the result is rounded, so the values' order and removal leave no trace. */
import { calculate, durationValue, integerValue, isDuration, isNumeric, toDecimal, type Value } from '#rdf';
import { valueResult, type Result } from '../expressions/term.js';

const ZERO = integerValue(0);
const DECIMAL_ZERO = toDecimal(ZERO);
const SPECIALS = ['NaN', 'Infinity', '-Infinity'];
const DURATION_KINDS = ['duration', 'dayTimeDuration', 'yearMonthDuration'] as const;

export class Sum {
  private size = 0;
  /** How many values there are of each kind but integer, and of each double that no fraction stands for. */
  private counts: Record<string, number | undefined> | undefined;
  /** Integers, or the months of durations. */
  private whole = 0n;
  /** Decimals, or the seconds of durations. */
  private decimal = DECIMAL_ZERO;
  /** Floats and doubles add up to `binary / 2 ** places`. */
  private binary = 0n;
  private places = 0;

  constructor(private readonly name: 'count' | 'sum' | 'avg') {}

  add(term: Result, count: number): number {
    if (term) this.size += count;
    if (this.name === 'count') return 0;
    const value = term?.value;
    if (!value || !(isNumeric(value) || isDuration(value))) this.note('error', count);
    else if (value.kind === 'integer') this.whole += count === 1 ? value.value : value.value * BigInt(count);
    else {
      this.note(value.kind, count);
      if (isDuration(value)) {
        this.whole += BigInt(value.months) * BigInt(count);
        this.decimal = this.decimal.plus(value.seconds.times(count));
      } else if (value.kind === 'decimal')
        this.decimal = this.decimal.plus(count === 1 ? value.value : value.value.times(count));
      else if (Number.isFinite(value.value)) this.addDouble(value.value, count);
      else this.note(String(value.value), count);
    }
    return 0;
  }

  result(): Result {
    const { name, size } = this;
    const sum = name === 'count' ? integerValue(size) : this.total();
    return valueResult(sum && name === 'avg' && size > 0 ? calculate('/', sum, integerValue(size)) : sum);
  }

  private note(name: string, count: number): void {
    (this.counts ??= {})[name] = (this.counts[name] ?? 0) + count;
  }

  private addDouble(double: number, count: number): void {
    if (Object.is(double, -0)) this.note('-0', count);
    let places = 0;
    for (; !Number.isInteger(double); places += 64) double *= 2 ** 64;
    if (places > this.places) this.binary <<= BigInt(places - this.places);
    this.places = Math.max(places, this.places);
    const amount = count === 1 ? BigInt(double) : BigInt(double) * BigInt(count);
    this.binary += places === this.places ? amount : amount << BigInt(this.places - places);
  }

  private total(): Value | undefined {
    const { counts = {}, size, whole, decimal, binary, places } = this;
    if (counts['error']) return undefined;
    const durations = DURATION_KINDS.reduce((sum, kind) => sum + (counts[kind] ?? 0), 0);
    if (durations > 0) {
      const kind = DURATION_KINDS.find((each) => counts[each] === size) ?? 'duration';
      return durations === size ? durationValue(kind, Number(whole), decimal) : undefined;
    }
    // Adding zero finds an overflow.
    const kind = (['double', 'float', 'decimal'] as const).find((each) => counts[each]);
    if (!kind) return calculate('+', integerValue(whole), ZERO);
    if (kind === 'decimal') return calculate('+', { kind, value: decimal.plus(String(whole)) }, ZERO);
    const scaled = binary + (whole << BigInt(places));
    let value = Number(scaled) / 2 ** places;
    if (counts['decimal'] || places > 512 || !Number.isFinite(value))
      value = decimal.plus(`${scaled * 5n ** BigInt(places)}e-${places}`).toNumber();
    for (const special of SPECIALS) if (counts[special]) value += Number(special);
    if (counts['-0'] === size) value = -0;
    return { kind, value: kind === 'float' ? Math.fround(value) : value };
  }
}
