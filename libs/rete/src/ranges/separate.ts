/**
 * Rearranges a comparison as `stored ⋚ sought`, where an index can hold the first side and be asked for the second.
 *
 * Each side is a sum of addends, and each addend is a formula that the rule's own calls work out exactly. Only the
 * arithmetic that mixes the two sides is done here: `now - placed > P30D` becomes `placed < now - P30D`.
 */
import { isDuration, isNumeric, termValue, toDouble } from '#rdf';
import { ONE } from '../builtins/values.js';
import { isVariable, type Formula, type Law, type Operand } from '../program.js';
import { UNDEF } from '../sparql/solutions.js';
import { isApplication, variablesIn } from './formulas.js';

export interface Addend {
  readonly formula: Formula;
  readonly factor: number;
  /** It goes into arithmetic, and is not compared as it is. */
  readonly isOperand: boolean;
}

/** How the stored side must compare with the sought one for the test to pass. `≠` says nothing. */
export type Relation = '≤' | '≥' | '=' | '≠';

export interface Separation {
  readonly stored: readonly Addend[];
  readonly sought: readonly Addend[];
  readonly relation: Relation;
  /** The outcome changes only where the sides are equal, and is the same on both sides of that. */
  readonly isEquality: boolean;
  /** It asks for the same term as a sum, and an unbound variable is the same as any sum that fails. */
  readonly matchesErrors: boolean;
  readonly arithmetic: Arithmetic;
  /** What one unit of the compared values has become. */
  readonly unit: number;
}

/** What was rearranged, since each step may round. */
export interface Arithmetic {
  additions: number;
  scalings: number;
  hasFloat: boolean;
  /** How far rounding to whole numbers can take the comparison from the sums. */
  play: number;
}

const RELATIONS: Partial<Record<Law, Relation>> = { '<': '≤', '>': '≥', '=': '=', same: '=', differs: '≠' };
const MIRRORED = { '≤': '≥', '≥': '≤', '=': '=', '≠': '≠' } as const;
const MAX_OPERATIONS = 8;
const MAX_FACTOR = 1e9;

/**
 * One separation, or two for an absolute value: the outcome can change only where the sides of one of them meet.
 * None if the sides can't be parted.
 */
export function separate(comparison: Formula, isStored: (variable: Operand) => boolean): Separation[] {
  if (!isApplication(comparison) || !comparison.call.law) return [];
  const { law } = comparison.call;
  let relation = RELATIONS[law];
  if (relation === undefined) return [];
  let [left, right] = comparison.args;
  const isMixed = (formula: Formula): boolean => new Set(variablesIn(formula).map(isStored)).size > 1;
  const isAbsolute = (formula: Formula): boolean =>
    isApplication(formula) && formula.call.law === 'abs' && isMixed(formula);
  if (isAbsolute(right)) [left, right, relation] = [right, left, MIRRORED[relation]];
  const inner = isAbsolute(left) && isApplication(left) ? left.args[0] : undefined;
  if (inner) relation = relation === '≤' || relation === '=' ? '≤' : '≠';
  const separations: Separation[] = [];
  for (const sign of inner ? [1, -1] : [1]) {
    const sum = new Sum(isMixed);
    if (inner) sum.arithmetic.scalings++;
    if (!sum.add(inner ?? left, sign, inner !== undefined) || !sum.add(right, -1, false)) return [];
    const [stored, sought] = [true, false].map((side) =>
      sum.addends.filter(({ formula }) => variablesIn(formula).some(isStored) === side),
    );
    if (stored.length === 0 || sought.length === 0) return [];
    // A sum that fails is nowhere on the line.
    if (comparison.args.includes(UNDEF) && sum.arithmetic.additions > 0) relation = '≠';
    const scale = 1 / stored[0].factor;
    separations.push({
      stored: stored.map((addend) => ({ ...addend, factor: addend.factor / stored[0].factor })),
      sought: sought.map((addend) => ({ ...addend, factor: -addend.factor * scale })),
      relation: scale > 0 ? relation : MIRRORED[relation],
      isEquality: law !== '<' && law !== '>',
      matchesErrors: law === 'same' && sum.arithmetic.additions > 0 && !comparison.args.includes(UNDEF),
      arithmetic: { ...sum.arithmetic, play: sum.arithmetic.play * Math.abs(scale) },
      unit: Math.abs(scale),
    });
  }
  return separations;
}

export function isPlain({ arithmetic }: Separation): boolean {
  return arithmetic.additions + arithmetic.scalings === 0;
}

class Sum {
  readonly addends: Addend[] = [];
  readonly arithmetic: Arithmetic = { additions: 0, scalings: 0, hasFloat: false, play: 0 };

  constructor(private readonly isMixed: (formula: Formula) => boolean) {}

  /** False if the formula mixes the sides by anything but sums and constant factors. */
  add(formula: Formula, factor: number, isOperand: boolean): boolean {
    const { arithmetic } = this;
    if (!(Math.abs(factor) <= MAX_FACTOR && Math.abs(factor) >= 1 / MAX_FACTOR)) return false;
    if (arithmetic.additions + arithmetic.scalings > MAX_OPERATIONS) return false;
    if (!isApplication(formula) || !this.isMixed(formula))
      return this.addends.push({ formula, factor, isOperand }) > 0;
    const { args, call } = formula;
    const [first, second = ONE] = args;
    if (call.law === '+' || call.law === '-' || call.law === 'add one' || call.law === 'subtract one') {
      const operands = call.law.endsWith('one') ? [first, ONE] : args;
      const sign = call.law === '+' || call.law === 'add one' ? 1 : -1;
      arithmetic.additions += Math.max(1, operands.length - 1);
      return operands.every((arg, at) => this.add(arg, at > 0 ? sign * factor : factor, true));
    }
    arithmetic.scalings++;
    switch (call.law) {
      case 'negate':
        return this.add(first, -factor, true);
      case 'round':
        arithmetic.play += Math.abs(factor);
        return this.add(first, factor, true);
      case '*': {
        const [mixed, constant] = this.isMixed(first) ? [first, second] : [second, first];
        return args.length === 2 && this.add(mixed, factor * this.constant(constant), true);
      }
      case '/':
      case 'divide whole':
      case 'divide integers whole':
        if (call.law === 'divide whole' || (call.law !== '/' && isInteger(second)))
          arithmetic.play += Math.abs(factor);
        return this.add(first, factor / this.constant(second), true);
      default:
        return false;
    }
  }

  /** NaN for anything but a number, or a duration of a fixed length. */
  private constant(formula: Formula): number {
    const value = isApplication(formula) || isVariable(formula) ? undefined : termValue(formula);
    if (value?.kind === 'float') this.arithmetic.hasFloat = true;
    if (value && isDuration(value)) return value.months === 0 ? value.seconds.toNumber() : NaN;
    return value && isNumeric(value) ? toDouble(value) : NaN;
  }
}

function isInteger(formula: Formula): boolean {
  return !isApplication(formula) && termValue(formula)?.kind === 'integer';
}
