/** Runs a random history, and compares each verdict and result with a restart's, and with the definition's. */
import { expect } from 'vitest';
import { CorollaryError, RDF_TYPE } from '#rdf';
import { Random } from '../../../sparql/src/testing/random.js';
import { parseRules, type Regime, type RuleSet } from '../index.js';
import { CLOSED } from '../program.js';
import { Dataset, EG, PREFIXES, type Triple } from './dataset.js';
import { Graph } from './oracle.js';
import { checkProofsIn } from './proof-checker.js';
import { modelOf } from './rounds-oracle.js';
import type { RoundsWorld, WorldRule } from './rounds-world.js';

export interface State {
  readonly triples: readonly Triple[];
  readonly rules: readonly WorldRule[];
}

/** The deductions, or that there is no single result. */
export type Outcome = string[] | 'refused';

const FILES = ['one', 'two'];
const lineOf = (triple: Triple) => triple.join(' ');

/** What the world's rules can speak of, which leaves out what a regime says of the schema. */
const isOfWorld = ([subject, predicate, object]: Triple) =>
  subject.startsWith(`<${EG}n`) && (predicate === RDF_TYPE ? object : predicate).startsWith(`<${EG}`);

function attempt(dataset: Dataset, change: () => void): Outcome {
  dataset.reasoner.begin({ maxMilliseconds: 50_000 });
  change();
  try {
    dataset.reasoner.settle();
    return dataset.deductions();
  } catch (error) {
    if (!(error instanceof CorollaryError) || error.code !== 'unstratifiable') throw error;
    expect(error.message).toMatch(/: \(.*\bn\d .*runs through rule "/);
    return 'refused';
  }
}

function restarted(regime: Regime, triples: readonly Triple[], files: readonly RuleSet[]) {
  const dataset = new Dataset();
  return attempt(dataset, () => {
    for (const triple of triples.toReversed()) dataset.write(true, triple);
    dataset.reasoner.setRegime(regime);
    files.toReversed().forEach((rules, index) => dataset.reasoner.setRules(FILES[index], rules));
  });
}

export function runRoundsHistory(world: RoundsWorld, seed: number, steps = 25): [State, Outcome][] {
  const random = new Random(seed);
  const dataset = new Dataset();
  const { reasoner, store } = dataset;
  const log = [`seed ${seed}`];
  const expectSame = (actual: unknown, expected: unknown, what: string) => {
    if (String(actual) !== String(expected)) expect(actual, `${log.join('\n')}\n${what}`).toEqual(expected);
  };
  const newFile = (least: number, most: number) => {
    const rules = random.several(least, most, () => world.rule(random));
    const text = rules.map((rule) => rule.text).join('\n');
    log.push(`rules\n${text}`);
    return { rules, parsed: parseRules(text, { prefixes: PREFIXES }) };
  };
  let committed = {
    triples: [] as Triple[],
    files: [newFile(4, 9), newFile(0, 2)],
    deductions: [] as string[],
  };
  dataset.transact(() => {
    reasoner.setRegime(world.regime);
    committed.files.forEach(({ parsed }, index) => reasoner.setRules(FILES[index], parsed));
  });
  committed.deductions = dataset.deductions();

  const history: [State, Outcome][] = [];
  for (let step = 0; step < steps; step++) {
    const triples = new Map(committed.triples.map((triple) => [lineOf(triple), triple]));
    const files = [...committed.files];
    const edit = () => {
      if (random.below(25) === 0) {
        files[1] = newFile(0, 3);
        return reasoner.setRules(FILES[1], files[1].parsed);
      }
      const isAdded = random.below(30) >= triples.size;
      const triple = isAdded ? world.triple(random) : random.pick([...triples.values()]);
      if (isAdded) triples.set(lineOf(triple), triple);
      else triples.delete(lineOf(triple));
      log.push(`${isAdded ? 'add' : 'delete'} ${lineOf(triple)}`);
      dataset.write(isAdded, triple);
    };
    const outcome = attempt(dataset, () => random.several(1, step === 0 ? 10 : 3, edit));
    const rules = [...new Map(files.flatMap((file) => file.rules).map((rule) => [rule.name, rule])).values()];
    const state = { triples: [...triples.values()], rules };
    history.push([state, outcome]);
    expectSame(
      outcome,
      restarted(
        world.regime,
        state.triples,
        files.map(({ parsed }) => parsed),
      ),
      'against a restart',
    );
    if (world.hasOracle) {
      const model = modelOf(state.triples, rules, world.regimeRules);
      const given = new Graph(state.triples);
      const defined = model?.whole.triples.filter((triple) => !given.has(triple) && isOfWorld(triple));
      const found =
        outcome === 'refused' ? outcome : outcome.filter((line) => isOfWorld(line.split(' ') as never));
      expectSame(found, defined?.map(lineOf).sort() ?? 'refused', 'against the definition');
      if (model && !world.regimeRules) checkProofsIn(model, dataset, state.triples, rules);
    }
    if (outcome === 'refused' || random.below(8) === 0) {
      reasoner.rollback();
      log.push('rollback');
    } else {
      reasoner.commit();
      log.push('commit');
      committed = { triples: state.triples, files, deductions: outcome };
    }
    expectSame(dataset.deductions(), committed.deductions, 'after the transaction');
  }

  dataset.transact(() => {
    for (const triple of committed.triples) dataset.write(false, triple);
    reasoner.setRegime('none');
    if (seed % 2 === 0) for (const name of FILES) reasoner.setRules(name, undefined);
  });
  // A transitive rule notes its property for as long as it is there.
  const left = dataset.triples(~0);
  expectSame(
    left.filter(([, predicate]) => seed % 2 === 0 || predicate !== CLOSED),
    [],
    'rows that are left',
  );
  expect(store.triples.rows.size).toBe(left.length);
  return history;
}
