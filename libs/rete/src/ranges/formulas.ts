/** A body's calls, written out as formulas over the variables that its patterns bind. */
import { NO_TERM, type TermId } from '#rdf';
import {
  isVariable,
  type Application,
  type Body,
  type Call,
  type CallContext,
  type Formula,
  type Law,
  type Operand,
  type Pattern,
} from '../program.js';

/** A value that is used twice is written out twice, so a chain of calls could double the size at each. */
const MAX_FORMULA_SIZE = 200;

/** Stands for the check that a call's output agrees with what its variable already holds. */
const SAME: Call = {
  key: 'same',
  law: 'same',
  inputs: ['?left', '?right'],
  outputs: [],
  evaluate: (values) => values[0] === values[1],
};

export class BodyFormulas {
  /** With one name for the variables that the body makes the same. */
  readonly patterns: readonly Pattern[];
  /** What must pass. */
  readonly tests: Formula[] = [];
  /** What must have a value, and is part of no other formula. */
  readonly results: Formula[];
  /** False if a formula was too large, and so the lists are incomplete. */
  isWhole = true;
  private readonly values = new Map<Operand, Formula>();

  constructor({ patterns, calls }: Body) {
    const names = aliases(patterns, calls);
    this.patterns = patterns.map(([subject, predicate, object]) => [
      names(subject),
      names(predicate),
      names(object),
    ]);
    for (const operand of patterns.flat()) this.values.set(operand, names(operand));
    const used = new Set<Formula>();
    const computed: Formula[] = [];
    const waiting = calls.filter((call) => !isAlias(call));
    const valueOf = (operand: Operand): Formula | undefined =>
      isVariable(operand) ? this.values.get(names(operand)) : operand;
    const isReady = ({ inputs }: Call): boolean => inputs.every((input) => valueOf(input) !== undefined);
    for (let next = waiting.findIndex(isReady); next >= 0; next = waiting.findIndex(isReady)) {
      const [call] = waiting.splice(next, 1);
      const args = call.inputs.map((input) => valueOf(input) ?? input);
      for (const arg of args) used.add(arg);
      for (let output = 0; output < Math.max(1, call.outputs.length); output++) {
        const formula = call.unfold?.(args) ?? (call.law === 'copy' ? args[0] : { call, args, output });
        this.isWhole &&= sizeOf(formula) <= MAX_FORMULA_SIZE;
        if (!this.isWhole) break;
        const target = call.outputs.at(output);
        const held = target && valueOf(target);
        if (target === undefined) this.tests.push(formula);
        else if (held !== undefined) this.tests.push({ call: SAME, args: [formula, held], output: 0 });
        else this.values.set(names(target), formula);
        if (held !== undefined) used.add(held);
        // What SPARQL computes can't fail the match.
        else if (target !== undefined && !call.unfold && call.law !== 'copy') computed.push(formula);
      }
    }
    for (const operand of calls.flatMap(({ outputs }) => outputs))
      this.values.set(operand, valueOf(operand) ?? operand);
    this.isWhole &&= waiting.length === 0;
    this.results = computed.filter((formula) => !used.has(formula));
  }

  /** Wherever they stand. */
  get comparisons(): Formula[] {
    return [...new Set([...this.tests, ...this.values.values()].flatMap(comparisonsIn))];
  }

  valueOf(variable: Operand): Formula {
    return this.values.get(variable) ?? variable;
  }
}

function isAlias({ law, inputs, outputs }: Call): boolean {
  return law === 'copy' && isVariable(inputs[0]) && isVariable(outputs[0]);
}

/** Names each variable after one that it is copied from or to: one of a pattern, if there is any. */
function aliases(patterns: readonly Pattern[], calls: readonly Call[]): (operand: Operand) => Operand {
  const renamed = new Map<Operand, Operand>();
  const nameOf = (operand: Operand): Operand => {
    const other = renamed.get(operand);
    return other === undefined ? operand : nameOf(other);
  };
  for (const { inputs, outputs } of calls.filter(isAlias)) {
    const [first, second] = [nameOf(inputs[0]), nameOf(outputs[0])];
    if (first === second) continue;
    if (patterns.some((pattern) => pattern.includes(second))) renamed.set(first, second);
    else renamed.set(second, first);
  }
  return nameOf;
}

function sizeOf(formula: Formula): number {
  return typeof formula === 'string' ? 1 : formula.args.reduce((sum, arg) => sum + sizeOf(arg), 1);
}

const COMPARISONS = new Set<Law | undefined>(['<', '>', '=', 'same', 'differs']);

export function isComparison(formula: Formula): boolean {
  return isApplication(formula) && COMPARISONS.has(formula.call.law);
}

/** Tuples are taken apart as well as put together, so the store's own indexes find them. */
export function isAboutTuples(test: Formula): boolean {
  const isTuple = (arg: Formula): boolean => isApplication(arg) && arg.call.law === 'tuple';
  return isApplication(test) && test.call.law === 'same' && test.args.some(isTuple);
}

function comparisonsIn(formula: Formula): Formula[] {
  if (!isApplication(formula) || isAboutTuples(formula)) return [];
  return isComparison(formula) ? [formula] : formula.args.flatMap(comparisonsIn);
}

export function variablesIn(formula: Formula): Operand[] {
  if (typeof formula !== 'string') return formula.args.flatMap(variablesIn);
  return isVariable(formula) ? [formula] : [];
}

export function isApplication(formula: Formula): formula is Application {
  return typeof formula !== 'string';
}

/** Equal for formulas that compute the same from the operands that `show` calls the same. */
export function formulaKey(formula: Formula, show: (operand: Operand) => string): string {
  if (typeof formula === 'string') return show(formula);
  return `${formula.call.key}#${formula.output}(${formula.args.map((arg) => formulaKey(arg, show)).join('\t')})`;
}

/** Where the variables of a formula get their terms. */
export type Bindings = (variable: Operand) => TermId;

/** What a test gives when it passes. It is no term. */
const PASSED = -1;

/** `NO_TERM` if a call fails. */
export function evaluate(formula: Formula, bindings: Bindings, context: CallContext): TermId {
  if (typeof formula === 'string')
    return isVariable(formula) ? bindings(formula) : context.dictionary.intern(formula);
  const { call, args, output } = formula;
  const values = args.map((arg) => evaluate(arg, bindings, context));
  if (values.includes(NO_TERM) || !call.evaluate(values, context)) return NO_TERM;
  return call.outputs.length === 0 ? PASSED : values[args.length + output];
}
