/** The definition of rounds, as plainly as it can be run. It shares no code with the network. */
import type { Triple } from './dataset.js';
import { Graph, type OracleRule } from './oracle.js';

export interface RoundsRule extends OracleRule {
  /** Properties and classes. */
  readonly reads: readonly string[];
  readonly writes: string;
  /** It has an absence or an aggregate. */
  readonly waitsForRound: boolean;
}

export interface Model {
  readonly whole: Graph;
  /** For each rule, by name: where it reads its absences and aggregates. */
  readonly settled: ReadonlyMap<string, Graph>;
}

/** The worlds' numbers are small, so whatever settles does so well before this. */
const MAX_ROUNDS = 60;

function closureOf(facts: Graph, rules: readonly RoundsRule[], settled: ReadonlyMap<string, Graph>) {
  const graph = new Graph(facts.triples);
  for (let size = -1; size < graph.byLine.size;) {
    size = graph.byLine.size;
    for (const rule of rules) {
      const before = rule.waitsForRound ? settled.get(rule.name) : graph;
      if (before) for (const triple of rule.derive(graph, before)) graph.add(triple);
    }
  }
  return graph;
}

function byRounds(facts: Graph, rules: readonly RoundsRule[]): Model | undefined {
  const seen: string[] = [];
  for (let settled = new Map<string, Graph>(); seen.length < MAX_ROUNDS;) {
    const whole = closureOf(facts, rules, settled);
    const without = (rule: RoundsRule) =>
      closureOf(
        facts,
        rules.filter((other) => other !== rule),
        settled,
      );
    settled = new Map(rules.map((rule) => [rule.name, rule.negatesOwnHead ? without(rule) : whole]));
    const state = [...new Set([whole, ...settled.values()])]
      .map(({ byLine }) => [...byLine.keys()].sort())
      .join('\n');
    if (seen.includes(state)) return state === seen.at(-1) ? { whole, settled } : undefined;
    seen.push(state);
  }
  return undefined;
}

/** The groups of rules that depend on each other, lowest first. */
function groupsOf(rules: readonly RoundsRule[]) {
  const below = new Map(
    rules.map((rule) => {
      const found = new Set([rule]);
      for (const { reads } of found)
        for (const other of rules) if (reads.includes(other.writes)) found.add(other);
      return [rule, found];
    }),
  );
  const groups: RoundsRule[][] = [];
  for (const rule of rules.toSorted((left, right) => below.get(left)!.size - below.get(right)!.size)) {
    if (!groups.flat().includes(rule))
      groups.push([...below.get(rule)!].filter((other) => below.get(other)!.has(rule)));
  }
  return groups;
}

/** Nothing if there is no single result. A regime's rules tie all the others into one group. */
export function modelOf(
  asserted: readonly Triple[],
  rules: readonly RoundsRule[],
  regime: readonly RoundsRule[] = [],
): Model | undefined {
  let whole = new Graph(asserted);
  const settled = new Map<string, Graph>();
  for (const group of regime.length > 0 ? [[...regime, ...rules]] : groupsOf(rules)) {
    const model = byRounds(whole, group);
    if (!model) return undefined;
    whole = model.whole;
    for (const entry of model.settled) settled.set(...entry);
  }
  return { whole, settled };
}
