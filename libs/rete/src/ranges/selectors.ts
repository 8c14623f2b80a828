/** What the facts near a trigger's fact must be like for its body to match, in a form that many bodies can share. */
import { NO_TERM, type TermId } from '#rdf';
import type { JoinNode } from '../network/join-node.js';
import { isVariable, type CallContext, type Operand } from '../program.js';
import { BodyFormulas, formulaKey, variablesIn } from './formulas.js';
import { ANY_TRAITS, EVERYWHERE, measure, soughtInterval, type Interval } from './positions.js';
import { separate, type Separation } from './separate.js';

export const [SUBJECT, PREDICATE, OBJECT] = [0, 1, 2];
const MAX_STEPS = 3;

/** From the rows that have the term so far in one place, and this predicate or any, to their term in another. */
export interface Step {
  readonly from: number;
  readonly predicate: TermId;
  readonly to: number;
}

/** A walk from one place of the fact. */
export interface Walk {
  readonly start: number;
  readonly steps: readonly Step[];
}

/** Some term at the end of the walk must lie in the interval. */
export interface Selector extends Walk, Interval {
  /** The same for selectors that differ only in their intervals. */
  readonly key: string;
  /** Its stored side gives the term's place on the line. Without one, the place is the term's id. */
  readonly separation?: Separation;
}

export function selectorsOf(node: JoinNode, pattern: number, context: CallContext): Selector[] {
  const formulas = new BodyFormulas(node.body);
  const { patterns, tests } = formulas;
  const selectors = new Map<string, Selector>();
  const walks = new Map<Operand, Walk>();
  for (const start of [SUBJECT, OBJECT]) {
    if (isVariable(patterns[pattern][start])) walks.set(patterns[pattern][start], { start, steps: [] });
  }
  const requireTerm = ({ start, steps }: Walk, step: Step, term: TermId): void => {
    const walk = { start, steps: [...steps, step] };
    const key = JSON.stringify(walk);
    selectors.set(key, { ...walk, key, low: term, high: term });
  };

  for (const [variable, walk] of walks) {
    if (walk.steps.length === MAX_STEPS) continue;
    for (const [other, operands] of patterns.entries()) {
      const predicate = node.termAt(other, PREDICATE);
      if (other === pattern || predicate === NO_TERM || !operands.includes(variable)) continue;
      const [from, to] = operands[SUBJECT] === variable ? [SUBJECT, OBJECT] : [OBJECT, SUBJECT];
      const step = { from, predicate, to };
      if (from === SUBJECT) requireTerm(walk, { from, predicate: NO_TERM, to: PREDICATE }, predicate);
      if (!isVariable(operands[to])) requireTerm(walk, step, node.termAt(other, to));
      else if (!walks.has(operands[to])) walks.set(operands[to], { ...walk, steps: [...walk.steps, step] });
    }
  }

  for (const test of tests) {
    const [variable, ...others] = new Set(variablesIn(test));
    const walk = others.length === 0 ? walks.get(variable) : undefined;
    const separation = separate(test, () => true).at(0);
    if (walk === undefined || separation === undefined) continue;
    const measured = formulaKey(separation.stored[0].formula, (each) => (isVariable(each) ? '?' : each));
    // Two variables at the end of the same walk may be different terms, so only one's limits are combined.
    const key = JSON.stringify(walk) + measured;
    const earlier = selectors.get(key + variable) ?? EVERYWHERE;
    const { low, high } = soughtInterval(
      measure(separation.sought, () => NO_TERM, context),
      ANY_TRAITS,
      separation,
    );
    const interval = { low: Math.max(low, earlier.low), high: Math.min(high, earlier.high) };
    selectors.set(key + variable, { ...walk, ...interval, key, separation });
  }
  return [...selectors.values()];
}
