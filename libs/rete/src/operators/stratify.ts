/** Orders the operators so that each comes after those that its input depends on, or names the cycle. */
import { CorollaryError, NO_TERM, type Dictionary, type TermId } from '#rdf';
import { isRelation } from '../program.js';
import { Absence } from './absence.js';
import type { Dependencies, Goal } from './dependencies.js';
import type { Operator } from './operator.js';

/** How the search first came to a goal. */
interface Arrival {
  readonly from: Goal;
  readonly rule: string;
}

/** Everything that an operator's input may be derived from, down to the outputs of operators. */
export interface Cone {
  readonly arrivals: Map<Goal, Arrival | undefined>;
  /** The operators that it reaches, and the goal at which. */
  readonly below: Map<Operator, Goal>;
  /** The keys of the goals that lead to the operator's own rule, if that is left out. */
  readonly suspects: Set<string>;
}

export function coneOf(
  operator: Operator,
  dependencies: Dependencies,
  byOutput: Map<TermId, Operator>,
): Cone {
  const skipsOwnRule = operator instanceof Absence && operator.spec.negatesOwnHead;
  const arrivals: Cone['arrivals'] = new Map([[dependencies.goal(operator.input, NO_TERM), undefined]]);
  const below: Cone['below'] = new Map();
  const users = new Map<Goal, Goal[]>();
  const suspects = new Set<Goal>();
  for (const from of arrivals.keys()) {
    const source = byOutput.get(from.predicate);
    if (source && !source.isGuard) below.set(source, from);
    for (const { goal, production } of dependencies.of(from)) {
      if (skipsOwnRule && production.node.reads(operator.output)) {
        suspects.add(from);
        continue;
      }
      if (!arrivals.has(goal)) arrivals.set(goal, { from, rule: production.ruleName });
      if (!skipsOwnRule) continue;
      if (!users.has(goal)) users.set(goal, []);
      users.get(goal)?.push(from);
    }
  }
  for (const goal of suspects) for (const user of users.get(goal) ?? []) suspects.add(user);
  return { arrivals, below, suspects: new Set(Array.from(suspects, ({ key }) => key)) };
}

/** Sets each operator's level. */
export function assignLevels(cones: ReadonlyMap<Operator, Cone>, dictionary: Dictionary): void {
  const unplaced = new Map(Array.from(cones, ([operator, { below }]) => [operator, below.size]));
  const above = new Map(Array.from(cones.keys(), (operator): [Operator, Operator[]] => [operator, []]));
  for (const [operator, { below }] of cones) {
    operator.level = 0;
    for (const lower of below.keys()) above.get(lower)?.push(operator);
  }
  const placed = [...unplaced.keys()].filter((operator) => unplaced.get(operator) === 0);
  for (const lower of placed) {
    unplaced.delete(lower);
    for (const operator of above.get(lower) ?? []) {
      operator.level = Math.max(operator.level, lower.level + 1);
      const waiting = (unplaced.get(operator) ?? 0) - 1;
      unplaced.set(operator, waiting);
      if (waiting === 0) placed.push(operator);
    }
  }
  if (unplaced.size > 0) throw unstratifiable(describeCycle(cones, new Set(unplaced.keys()), dictionary));
}

export function unstratifiable(cycle: string): CorollaryError {
  return new CorollaryError(
    'refused',
    'unstratifiable',
    `The rules have a cycle through negation or aggregation, so they have no single result: ${cycle}. ` +
      'Break the cycle, for example by concluding a property that the negated pattern does not depend on.',
  );
}

/** Every unplaced operator depends on another, so following them must come round. */
function describeCycle(
  cones: ReadonlyMap<Operator, Cone>,
  unplaced: Set<Operator>,
  dictionary: Dictionary,
): string {
  const legs = new Map<Operator, string>();
  let [operator] = unplaced;
  for (let cone = cones.get(operator); cone && !legs.has(operator); cone = cones.get(operator)) {
    const [[next, goal]] = [...cone.below].filter(([lower]) => unplaced.has(lower));
    legs.set(operator, describeLeg(operator, cone, goal, dictionary));
    operator = next;
  }
  return [...legs.values()].slice([...legs.keys()].indexOf(operator)).join('; ');
}

function describeLeg(operator: Operator, { arrivals }: Cone, end: Goal, dictionary: Dictionary): string {
  const show = (term: TermId): string => (term === NO_TERM ? '?' : dictionary.text(term));
  const steps: string[] = [];
  for (let arrival = arrivals.get(end); arrival; arrival = arrivals.get(arrival.from)) {
    const { from, rule } = arrival;
    if (isRelation(show(from.predicate))) continue;
    steps.unshift(`(? ${show(from.predicate)} ${show(from.object)}), which rule "${rule}" concludes`);
  }
  const verb = operator instanceof Absence ? 'negates' : 'aggregates';
  return `rule "${operator.ruleName}" ${verb} ${steps.join(' from ')}`;
}
