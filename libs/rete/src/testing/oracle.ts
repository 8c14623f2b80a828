/** A naive stratified fixpoint over sets of strings. It shares no code with the network. */
import type { Triple } from './dataset.js';

export type Binding = Readonly<Record<string, string>>;

export class Graph {
  readonly byLine = new Map<string, Triple>();
  private readonly byPredicate = new Map<string, Triple[]>();

  constructor(triples: Iterable<Triple> = []) {
    for (const triple of triples) this.add(triple);
  }

  get triples() {
    return [...this.byLine.values()];
  }

  add(triple: Triple) {
    if (this.has(triple)) return;
    this.byLine.set(triple.join(' '), triple);
    this.byPredicate.set(triple[1], [...(this.byPredicate.get(triple[1]) ?? []), triple]);
  }

  has(triple: Triple) {
    return this.byLine.has(triple.join(' '));
  }

  objects(subject: string, predicate: string) {
    return this.triples.filter(([s, p]) => s === subject && p === predicate).map(([, , object]) => object);
  }

  match(patterns: readonly Triple[], start: Binding = {}): Binding[] {
    let bindings = [start];
    for (const pattern of patterns) {
      bindings = bindings.flatMap((binding) => {
        const predicate = binding[pattern[1]] ?? pattern[1];
        const triples = predicate.startsWith('?') ? this.triples : (this.byPredicate.get(predicate) ?? []);
        return triples.flatMap((triple) => unify(pattern, triple, binding));
      });
    }
    return bindings;
  }
}

function unify(pattern: Triple, triple: Triple, binding: Binding): Binding[] {
  for (let place = 0; place < 3; place++) {
    const wanted = binding[pattern[place]] ?? pattern[place];
    if (wanted.startsWith('?')) binding = { ...binding, [wanted]: triple[place] };
    else if (wanted !== triple[place]) return [];
  }
  return [binding];
}

export const fill = ([subject, predicate, object]: Triple, binding: Binding): Triple => [
  binding[subject] ?? subject,
  binding[predicate] ?? predicate,
  binding[object] ?? object,
];

export interface OracleRule {
  readonly name: string;
  /** The same rule, for the reasoner. */
  readonly text: string;
  /** What it negates or aggregates is complete below this level. */
  readonly level: number;
  /** It reads absences in the closure of all the other rules. */
  readonly negatesOwnHead?: boolean;
  /** Its conclusions from the premises in `positive`. Absences and aggregates are read in `settled`. */
  derive(positive: Graph, settled: Graph): Triple[];
}

export function closure(asserted: Iterable<Triple>, rules: readonly OracleRule[]): Graph {
  const graph = new Graph(asserted);
  const given = graph.triples;
  for (const level of [...new Set(rules.map((rule) => rule.level))].sort()) {
    const below = new Graph(graph.triples);
    const active = rules
      .filter((rule) => rule.level <= level)
      .map((rule) => ({ rule, settled: rule.negatesOwnHead ? closureWithout(given, rules, rule) : below }));
    for (let size = -1; size < graph.byLine.size;) {
      size = graph.byLine.size;
      for (const { rule, settled } of active)
        for (const triple of rule.derive(graph, settled)) graph.add(triple);
    }
  }
  return graph;
}

export function closureWithout(asserted: Iterable<Triple>, rules: readonly OracleRule[], left: OracleRule) {
  return closure(
    asserted,
    rules.filter((rule) => rule.name !== left.name && rule.level <= left.level),
  );
}

/** The lines that readers should see as deductions. */
export function deductions(asserted: readonly Triple[], rules: readonly OracleRule[]) {
  const given = new Graph(asserted);
  return closure(asserted, rules)
    .triples.filter((triple) => !given.has(triple) && !triple[0].startsWith('"') && triple[1].startsWith('<'))
    .map((triple) => triple.join(' '))
    .sort();
}
