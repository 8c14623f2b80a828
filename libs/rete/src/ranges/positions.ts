/**
 * Puts values on one line, so that an index can find the candidates for a comparison. The rule's own calls decide
 * afterwards, so too many candidates only cost time. Too few would lose deductions, which is why every way in which
 * real arithmetic differs from that of the line is allowed for here:
 *
 * - Floats and doubles round, and a sum may cancel to less than its rounding.
 * - A time without a zone has no order with one that has, while they are within 14 hours.
 * - A date drops the hours that are added to it, and a time of day wraps round.
 * - A month has 28 to 31 days.
 *
 * A value for which that is too hard is everywhere on the line. One that has no order is at a hash of itself.
 */
import { crc32 } from 'node:zlib';
import {
  durationLengths,
  epochSeconds,
  isDuration,
  isLiteral,
  isNumeric,
  isTemporal,
  NO_TERM,
  sameValueKey,
  termValue,
  toDouble,
  type TermText,
} from '#rdf';
import { numberOf } from '../builtins/values.js';
import { isVariable, type CallContext, type Formula } from '../program.js';
import { UNDEF } from '../sparql/solutions.js';
import { evaluate, isApplication, type Bindings } from './formulas.js';
import { isPlain, type Addend, type Separation } from './separate.js';

/** What a side holds that widens the search. Stored sides are filed by these, so that each widens only its own. */
const [FLOAT, ZONELESS, DATE_OPERAND, PART_OF_DAY] = [1, 2, 4, 8];
export const TRAIT_BITS = 4;
export const ANY_TRAITS = (1 << TRAIT_BITS) - 1;

const DAY = 86_400;
const ZONE_RANGE = 14 * 3600;
const [FLOAT_STEP, DOUBLE_STEP] = [2 ** -23, 2 ** -51];
/** Beyond these, arithmetic may overflow or underflow. */
const [MAX_NUMBER, MIN_NUMBER, MAX_SECONDS, MAX_LENGTH] = [1e19, 1e-19, 1e14, 200];
/** A sum is trusted to stand for the size of its addends if they are no more than this many times as large. */
const CANCELLATION = 4;

interface Position {
  /** NaN for everywhere. */
  readonly at: number;
  /** How much longer or shorter its months can make it. */
  readonly reach: number;
  /** Values of one sort can be compared, and computed, with the same others. */
  readonly sort: string;
  readonly isOrdered: boolean;
  readonly traits: number;
}

/** The sum of some addends. */
export interface Side {
  at: number;
  reach: number;
  /** The sum without the signs. */
  magnitude: number;
  sorts: string;
  isOrdered: boolean;
  traits: number;
}

export interface Interval {
  readonly low: number;
  readonly high: number;
}

export const EVERYWHERE: Interval = { low: -Infinity, high: Infinity };

function positionOf(term: TermText, isOperand: boolean): Position {
  const value = isLiteral(term) ? termValue(term) : undefined;
  const isTooLong = term.length > MAX_LENGTH;
  if (value && isNumeric(value) && !Number.isNaN(value.value)) {
    const at = toDouble(value);
    const isSafe = Math.abs(at) < MAX_NUMBER && !(isOperand && isTooLong);
    const traits = value.kind === 'float' ? FLOAT : 0;
    return { at: isSafe ? at : NaN, reach: 0, sort: 'number', isOrdered: true, traits };
  }
  if (value && isTemporal(value)) {
    const at = epochSeconds(value) + Number(`0.${value.fraction}`);
    const isSafe = !isOperand || (Math.abs(at) < MAX_SECONDS && value.kind !== 'time');
    const traits =
      (value.zone === undefined ? ZONELESS : 0) | (isOperand && value.kind === 'date' ? DATE_OPERAND : 0);
    return { at: isSafe ? at : NaN, reach: 0, sort: `${value.kind} ${traits}`, isOrdered: true, traits };
  }
  if (value && isDuration(value)) {
    const [shortest, longest] = durationLengths(value);
    const isSafe = Math.abs(longest) < MAX_SECONDS && !(isOperand && (value.months !== 0 || isTooLong));
    const traits = isOperand && !value.seconds.modulo(DAY).isZero() ? PART_OF_DAY : 0;
    const reach = (longest - shortest) / 2;
    return {
      at: isSafe ? shortest + reach : NaN,
      reach: reach || 0,
      sort: 'duration',
      isOrdered: true,
      traits,
    };
  }
  const sort = value?.kind ?? (isLiteral(term) ? 'literal' : term === UNDEF ? term : 'node');
  return { at: crc32(value ? sameValueKey(term) : term), reach: 0, sort, isOrdered: false, traits: 0 };
}

/** Constants are placed once. */
const constants = new WeakMap<Addend, Position>();

function textOf(formula: Formula, bindings: Bindings, context: CallContext): TermText {
  const term = evaluate(formula, bindings, context);
  return term === NO_TERM ? UNDEF : context.dictionary.text(term);
}

export function measure(addends: readonly Addend[], bindings: Bindings, context: CallContext): Side {
  const side: Side = { at: 0, reach: 0, magnitude: 0, sorts: '', isOrdered: true, traits: 0 };
  for (const addend of addends) {
    const { formula, factor, isOperand } = addend;
    const isConstant = !isApplication(formula) && !isVariable(formula);
    let position = isConstant ? constants.get(addend) : undefined;
    position ??= positionOf(isConstant ? formula : textOf(formula, bindings, context), isOperand);
    if (isConstant) constants.set(addend, position);
    side.at += position.at * factor;
    side.reach += position.reach * Math.abs(factor);
    side.magnitude += Math.abs(position.at * factor);
    side.sorts += `${position.sort},`;
    side.isOrdered &&= position.isOrdered;
    side.traits |= position.traits;
  }
  return side;
}

/** The same for terms that are equal by any test. */
export function equalityHash(formula: Formula, bindings: Bindings, context: CallContext): number {
  const term = textOf(formula, bindings, context);
  const number = isLiteral(term) ? numberOf(term) : undefined;
  return crc32(String(number ? Math.fround(toDouble(number)) : positionOf(term, false).at));
}

function isEverywhere(side: Side, separation: Separation): boolean {
  return Number.isNaN(side.at) || (separation.matchesErrors && side.sorts.includes(UNDEF));
}

export function storedInterval(side: Side, separation: Separation): Interval {
  if (isEverywhere(side, separation)) return EVERYWHERE;
  const cancels = side.magnitude > CANCELLATION * Math.abs(side.at);
  const margin = side.reach + (cancels ? 16 * FLOAT_STEP * side.magnitude : 0);
  return { low: side.at - margin, high: side.at + margin };
}

/** Whether the order of the line says anything about the outcome for this sought side. */
export function isSeekable(side: Side, separation: Separation): boolean {
  return !isEverywhere(side, separation) && (side.isOrdered || separation.isEquality);
}

/** How far from the sought side a stored one with these traits may lie, and still compare as if it were there. */
function margin(side: Side, storedTraits: number, separation: Separation): number {
  const { additions, scalings, hasFloat, play } = separation.arithmetic;
  const traits = side.traits | storedTraits;
  const step = hasFloat || traits & FLOAT ? FLOAT_STEP : DOUBLE_STEP;
  const steps = isPlain(separation) ? 1 : (additions + scalings + 2) * (CANCELLATION + 1);
  const rounding = steps * step * (side.magnitude + side.reach + play) + MIN_NUMBER;
  const dropsHours = traits & DATE_OPERAND && (traits & PART_OF_DAY || additions > 1);
  return play + rounding + (dropsHours ? droppedHours(separation) : 0);
}

/** Each addition may drop up to a day. */
function droppedHours({ stored, sought, arithmetic }: Separation): number {
  const weight = [...stored, ...sought].reduce((sum, { factor }) => sum + Math.abs(factor), 0);
  return DAY * weight * arithmetic.additions;
}

/** Where the stored sides with these traits lie that may pass. */
export function soughtInterval(side: Side, storedTraits: number, separation: Separation): Interval {
  if (!isSeekable(side, separation) || separation.relation === '≠') return EVERYWHERE;
  const around = side.reach + margin(side, storedTraits, separation);
  return {
    low: separation.relation === '≤' ? -Infinity : side.at - around,
    high: separation.relation === '≥' ? Infinity : side.at + around,
  };
}

/** Where the stored sides with these traits lie whose outcome may differ between two sought sides of the same sorts. */
export function sweptIntervals(
  from: Side,
  to: Side,
  storedTraits: number,
  separation: Separation,
): Interval[] {
  const around = Math.max(margin(from, storedTraits, separation), margin(to, storedTraits, separation));
  const between = (one: number, other: number): Interval => ({
    low: Math.min(one, other) - around,
    high: Math.max(one, other) + around,
  });
  const edges = from.reach + to.reach > 0 ? [-1, 1] : [0];
  const zoneRange = ZONE_RANGE * separation.unit;
  const shifts = (from.traits | storedTraits) & ZONELESS ? [0, -zoneRange, zoneRange] : [0];
  return edges.flatMap((edge) =>
    shifts.flatMap((shift) => {
      const [start, end] = [from, to].map(({ at, reach }) => at + edge * reach + shift);
      const isAtEndsOnly = separation.isEquality && shift === 0;
      return isAtEndsOnly ? [between(start, start), between(end, end)] : [between(start, end)];
    }),
  );
}
