/** Orders the inputs of a join. The triples within a basic graph pattern are ordered as it runs. */
import { NO_TERM, type TermId } from '#rdf';
import {
  isVariable,
  type Algebra,
  type TermOrVariable,
  type TriplePattern,
  type Variable,
} from '../algebra.js';
import { joinCost } from '../operators/bgp.js';
import type { Frame } from '../runtime/frame.js';
import { GraphCursor } from '../runtime/graph-cursor.js';
import { possibleVariables } from '../variables.js';

/** Guesses at a number of solutions, for the inputs that the store can't count. */
const PATH_FROM_KNOWN_END = 10;
const SUBQUERY = 100;
const LATE = 1e15;
const SERVICE_WITHOUT_ENDPOINT = 1e30;

/** Splits triples into the patterns that share no variable, so that another input can come between them. */
function connectedPatterns(triples: readonly TriplePattern[]): Algebra[] {
  let parts: { variables: Set<Variable>; triples: TriplePattern[] }[] = [];
  for (const triple of triples) {
    const variables = triple.filter(isVariable);
    const touched = parts.filter((part) => variables.some((variable) => part.variables.has(variable)));
    parts = parts.filter((part) => !touched.includes(part));
    parts.push({
      variables: new Set([...touched.flatMap((part) => [...part.variables]), ...variables]),
      triples: [...touched.flatMap((part) => part.triples), triple],
    });
  }
  return parts.map((part) => ({ type: 'bgp', triples: part.triples }));
}

function tripleEstimate(triple: TriplePattern, bound: ReadonlySet<Variable>, frame: Frame): number {
  const { terms, view } = frame.execution;
  const [subject, predicate, object] = triple.map((term): TermId =>
    isVariable(term) ? NO_TERM : terms.idOf(term),
  );
  let count = new GraphCursor(frame).estimate(subject, predicate, object);
  if (count === 0) return 0;
  if (bound.has(triple[0])) count /= view.distinctSubjects(predicate) || 1;
  if (bound.has(triple[1])) count /= view.distinctPredicates() || 1;
  if (bound.has(triple[2])) count /= view.distinctObjects(predicate) || 1;
  return count;
}

/** About how much work an input is for each solution that binds these variables. */
function estimate(algebra: Algebra, bound: ReadonlySet<Variable>, frame: Frame): number {
  const isKnown = (term: TermOrVariable): boolean => !isVariable(term) || bound.has(term);
  const isConnected = (): boolean => [...possibleVariables(algebra)].some(isKnown);
  const least = (counts: number[]): number =>
    counts.length > 0 ? counts.reduce((a, b) => Math.min(a, b)) : 1;
  switch (algebra.type) {
    case 'bgp':
      return least(algebra.triples.map((triple) => tripleEstimate(triple, bound, frame)));
    case 'path':
      if (isKnown(algebra.subject) && isKnown(algebra.object)) return 1;
      return isKnown(algebra.subject) || isKnown(algebra.object) ? PATH_FROM_KNOWN_END : LATE;
    case 'list':
      return isKnown(algebra.list) ? PATH_FROM_KNOWN_END : LATE;
    case 'values':
      return isConnected() ? Math.min(algebra.rows.length, 0.5) : algebra.rows.length;
    case 'service':
      return isKnown(algebra.endpoint) ? 2 * LATE : SERVICE_WITHOUT_ENDPOINT;
    case 'join':
      return least(algebra.inputs.map((input) => estimate(input, bound, frame)));
    case 'union':
      return algebra.inputs.reduce((sum, input) => sum + estimate(input, bound, frame), 0);
    case 'graph': {
      const { name, input } = algebra;
      const graph = isVariable(name) ? frame.slots.unnamed() : frame.dataset.named(name);
      if (graph === undefined) return 0;
      return Math.min(estimate(input, bound, { ...frame, graph }), bound.has(name) ? SUBQUERY : Infinity);
    }
    case 'filter':
    case 'extend':
    case 'leftJoin':
    case 'minus':
      return estimate(algebra.input, bound, frame);
    default:
      // A subquery costs the same wherever it stands, and in first place it streams.
      return bound.size === 0 ? 0 : isConnected() ? 1 : SUBQUERY;
  }
}

/** Greedy: the cheapest input next, and one that shares a bound variable before any cross product. */
export function orderJoin(inputs: readonly Algebra[], frame: Frame): Algebra[] {
  const triples = inputs.flatMap((input) => (input.type === 'bgp' ? input.triples : []));
  const others = inputs.filter(({ type }) => type !== 'bgp');
  if (others.length === 0) return [{ type: 'bgp', triples }];
  const remaining = [...connectedPatterns(triples), ...others];
  const bound = new Set(frame.bound);
  const ordered: Algebra[] = [];
  while (remaining.length > 1) {
    const costs = remaining.map((input) => {
      const count = estimate(input, bound, frame);
      const isConnected = [...possibleVariables(input)].some((variable) => bound.has(variable));
      return joinCost(count, isConnected);
    });
    const [next] = remaining.splice(costs.indexOf(Math.min(...costs)), 1);
    ordered.push(next);
    for (const variable of possibleVariables(next)) bound.add(variable);
  }
  return [...ordered, ...remaining];
}
