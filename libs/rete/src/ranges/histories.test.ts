import { describe, expect, it } from 'vitest';
import { typedTerm, XSD } from '#rdf';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { parseRules } from '../index.js';
import { clockTriple, ComparingWorld, eg, instant, type ComparingRule } from '../testing/comparing-world.js';
import { Dataset, EG, PREFIXES, type Triple } from '../testing/dataset.js';
import { Graph } from '../testing/oracle.js';

/** Enough for a scan to count as long. */
const THINGS = 40;

interface State {
  triples: Triple[];
  rules: ComparingRule[];
  hours: number;
}

function expected(world: ComparingWorld, { triples, rules, hours }: State) {
  const graph = new Graph([...triples, clockTriple(typedTerm(instant(hours), `${XSD}dateTime`))]);
  const derived = world.derivation.derive(graph);
  for (const triple of derived) graph.add(triple);
  return [...new Graph([...derived, ...rules.flatMap((rule) => rule.derive(graph))]).byLine.keys()].sort();
}

function runHistory(
  seed: number,
  thingCount: number,
  rulesOf: (world: ComparingWorld) => ComparingRule[],
  ruleEdits = 0,
) {
  const random = new Random(seed);
  const world = new ComparingWorld(random);
  const dataset = new Dataset();
  const { reasoner } = dataset;
  const log: string[] = [];
  const fact = (subject: string, predicate: string): Triple => [
    subject,
    predicate,
    world.objectFor(predicate),
  ];
  const settings = [
    ['setting', 'limit'],
    ['setting', 'margin'],
    ['group0', 'limit'],
    ['group1', 'limit'],
  ].map((pair) => pair.map(eg));
  const things = Array.from({ length: thingCount }, (_, index) =>
    ['at', 'to', 'by', 'in', 'kind'].map((name) => [eg(index), eg(name)]),
  ).flat();

  function write(state: State, isPresent: boolean, triple: Triple) {
    state.triples = state.triples.filter((other) => other.join() !== triple.join());
    if (isPresent) state.triples.push(triple);
    dataset.write(isPresent, triple);
    log.push(`${isPresent ? '+' : '-'} ${triple.join(' ')}`);
  }

  function setRules(state: State, rules: ComparingRule[]) {
    const text = [world.derivation, ...(state.rules = rules)].map((rule) => rule.text).join('\n');
    reasoner.setRules('rules', parseRules(text, { prefixes: PREFIXES }));
    log.push(text);
  }

  function edit(state: State) {
    const kind = random.below(20);
    if (kind < ruleEdits) return setRules(state, rulesOf(world));
    if (kind === 0) return setRules(state, [...state.rules.filter(() => random.below(2)), ...rulesOf(world)]);
    if (kind < 8 && world.isOfTime) {
      log.push(`clock ${(state.hours += random.pick([0.5, 1, 1, 2, 5, 24, -3]))}`);
      return reasoner.setClock(instant(state.hours));
    }
    const [subject, predicate] = random.pick(kind < 14 ? settings : things);
    const old = state.triples.filter((triple) => triple[0] === subject && triple[1] === predicate);
    if (random.below(8) > 0) for (const triple of old) write(state, false, triple);
    if (random.below(12) > 0) write(state, true, fact(subject, predicate));
  }

  let state: State = { triples: [], rules: [], hours: random.below(30) };
  dataset.transact(() => {
    // Under a regime, negation and aggregates go by rounds.
    if (seed % 4 === 3) reasoner.setRegime('rdfs');
    reasoner.setClock(instant(state.hours));
    setRules(state, rulesOf(world));
    for (const [subject, predicate] of [...settings, ...things]) write(state, true, fact(subject, predicate));
  });
  for (let step = 0; step < 16; step++) {
    const draft = { ...state };
    reasoner.begin({ maxMilliseconds: 60_000 });
    random.several(1, 3, () => edit(draft));
    reasoner.settle();
    const ofRules = dataset.deductions().filter((line) => line.split(' ')[1].includes(EG));
    expect(ofRules, log.join('\n')).toEqual(expected(world, draft));
    const isKept = random.below(4) > 0;
    if (isKept) [state] = [draft, reasoner.commit()];
    else reasoner.rollback();
    log.push(isKept ? 'commit' : 'rollback');
  }

  // A count that is wrong leaves a fact behind.
  dataset.transact(() => {
    reasoner.setRegime('none');
    reasoner.setRules('rules', undefined);
    for (const triple of state.triples) dataset.write(false, triple);
  });
  const fresh = new Dataset();
  fresh.transact(() => fresh.reasoner.setClock(instant(state.hours)));
  expect(dataset.store.triples.rows.size).toBe(fresh.store.triples.rows.size);
  expect(dataset.store.dictionary.size).toBe(fresh.store.dictionary.size);
}

describe('the deductions equal those of nested loops, as values, settings and the clock move', () => {
  it.each(seeds(16))('for rules that compare across patterns, seed %i', (seed) =>
    runHistory(seed, THINGS, (world) => [world.rule('one'), world.rule('two')]),
  );

  it.each(seeds(8))('for many rules that differ in their constants, seed %i', (seed) =>
    runHistory(seed, 5, (world) => world.family(30)),
  );

  it.each(seeds(8))('for a rule whose constant is changed, seed %i', (seed) =>
    runHistory(seed, 2 * THINGS, (world) => [world.tunable()], 10),
  );
});
