/**
 * A rule is replaced by one that compares with another constant. Their instances are twins, with the same heads and
 * premises, except where the compared value lies between the two constants. So only those are counted again.
 */
import { NO_TERM } from '#rdf';
import type { JoinNode, Production } from '../network/join-node.js';
import type { Candidates } from '../network/matcher.js';
import { isVariable, type CallContext, type Formula } from '../program.js';
import { formulaKey, isApplication, variablesIn } from './formulas.js';
import type { NodeRanges } from './node-ranges.js';
import { planOfPart, pruned } from './plans.js';
import { isSeekable, measure, sweptIntervals } from './positions.js';
import { separate } from './separate.js';

function keyIn(node: JoinNode, formula: Formula): string {
  return formulaKey(formula, (operand) => (isVariable(operand) ? `?${node.slotOf(operand)}` : operand));
}

/** The same for productions that differ in nothing but their tests. Nothing for one that must be counted afresh. */
export function outlineOf(
  { heads, prints, implication }: Production,
  { node, formulas }: NodeRanges,
): string | undefined {
  if (!formulas.isWhole || prints.length > 0 || implication.guards) return undefined;
  const names = [...node.variables.keys()];
  const concluded = heads.map((slot) => node.template[slot] || keyIn(node, formulas.valueOf(names[slot])));
  const others = [...formulas.patterns.flat(), ...formulas.results].map((formula) => keyIn(node, formula));
  const { followsLinks, isOfGroup } = implication;
  return JSON.stringify([
    concluded,
    others,
    formulas.patterns.length,
    formulas.tests.length,
    followsLinks,
    isOfGroup,
  ]);
}

/** For two bodies with one outline: the matches that may be instances of just one, if an index can tell. */
export function differingMatches(
  before: NodeRanges,
  after: NodeRanges,
  context: CallContext,
): Candidates | undefined {
  const { patterns, tests } = after.formulas;
  const changed = tests
    .map((test, index) => [before.formulas.tests[index], test])
    .filter(([old, test]) => keyIn(before.node, old) !== keyIn(after.node, test));
  if (changed.length !== 1) return undefined;
  const [[old, test]] = changed;
  const [from, to] = [old, test].map((each) => separate(each, () => true).at(0));
  if (!from || !to || !isApplication(old) || !isApplication(test) || old.call.key !== test.call.key)
    return undefined;
  const isSameSide = keyIn(before.node, from.stored[0].formula) === keyIn(after.node, to.stored[0].formula);
  const [start, end] = [from, to].map(({ sought }) => measure(sought, () => NO_TERM, context));
  if (!isSameSide || from.relation !== to.relation || start.sorts !== end.sorts) return undefined;
  if (!isSeekable(start, from) || !isSeekable(end, to)) return undefined;

  const part = pruned(patterns, [...patterns.keys()], new Set(variablesIn(test)), new Set());
  if (part.some((pattern) => isVariable(patterns[pattern][1]))) return undefined;
  const memory = after.memoryFor(planOfPart(patterns, part, new Set(), [to, to], []).filing, 'now');
  const rows = memory?.find(0, (traits) => sweptIntervals(start, end, traits, to), Infinity);
  return rows && { patterns: part, rows };
}
