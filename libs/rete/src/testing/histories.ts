/** Runs random histories of transactions, and compares the reasoner with the oracle after every step. */
import { expect } from 'vitest';
import { Random } from '../../../sparql/src/testing/random.js';
import { parseRules } from '../index.js';
import { Dataset, PREFIXES, type Triple } from './dataset.js';
import { deductions, type OracleRule } from './oracle.js';

export interface World {
  triple(random: Random): Triple;
  ruleFile(random: Random): OracleRule[];
  /** More checks of a committed state. */
  check?(dataset: Dataset, asserted: Triple[], rules: OracleRule[]): void;
}

const GRAPHS = ['', '', '', '<urn:g1>', '<urn:g2>'];

class Model {
  quads = new Map<string, { triple: Triple; graph: string }>();
  files = new Map<string, OracleRule[]>();
  union: boolean | string[] = true;

  get asserted() {
    const { union } = this;
    const isInput = (graph: string) =>
      !graph || (Array.isArray(union) ? union.includes(graph.slice(1, -1)) : union);
    return [...this.quads.values()].filter(({ graph }) => isInput(graph)).map(({ triple }) => triple);
  }

  get rules() {
    return [...new Map([...this.files.values()].flat().map((rule) => [rule.name, rule])).values()];
  }

  copy(): Model {
    return Object.assign(new Model(), {
      quads: new Map(this.quads),
      files: new Map(this.files),
      union: this.union,
    });
  }
}

function edit(world: World, random: Random, dataset: Dataset, model: Model, isFirst: boolean): string {
  const kind = isFirst ? 0 : random.below(40);
  if (kind < 3) {
    const name = random.pick(['one', 'two']);
    const rules = kind === 2 ? undefined : world.ruleFile(random);
    const text = rules?.map((rule) => rule.text).join('\n');
    model.files.set(name, rules ?? []);
    dataset.reasoner.setRules(
      name,
      text === undefined ? undefined : parseRules(text, { prefixes: PREFIXES }),
    );
    return `rules ${name}: ${text}`;
  }
  if (kind === 3) {
    model.union = random.pick([true, false, ['urn:g1']]);
    dataset.store.setUnion(model.union);
    return `union ${model.union}`;
  }
  const isAdded = model.quads.size === 0 || random.below(24) > model.quads.size;
  const quad = isAdded
    ? { triple: world.triple(random), graph: random.pick(GRAPHS) }
    : random.pick([...model.quads.values()]);
  const line = `${quad.triple.join(' ')} ${quad.graph}`;
  if (isAdded) model.quads.set(line, quad);
  else model.quads.delete(line);
  dataset.write(isAdded, quad.triple, quad.graph);
  return `${isAdded ? 'add' : 'delete'} ${line}`;
}

export function runHistory(world: World, seed: number, transactions = 25) {
  const random = new Random(seed);
  const dataset = new Dataset();
  const { reasoner, store } = dataset;
  const log = [`seed ${seed}`];
  let model = new Model();
  let committed: string[] = [];
  for (let transaction = 0; transaction < transactions; transaction++) {
    const draft = model.copy();
    let expected = committed;
    reasoner.begin({ maxMilliseconds: 20_000 });
    for (let settles = 1 + random.below(2); settles > 0; settles--) {
      log.push(
        ...random.several(1, 4, () => edit(world, random, dataset, draft, draft.files.size === 0)),
        'settle',
      );
      reasoner.settle();
      expected = deductions(draft.asserted, draft.rules);
      expectSame(dataset.deductions(), expected, log);
    }
    const gained = expected.filter((line) => !committed.includes(line)).map((line) => `+${line}`);
    const lost = committed.filter((line) => !expected.includes(line)).map((line) => `-${line}`);
    expectSame(dataset.pendingChanges(), [...gained, ...lost], log);
    if (random.below(5) === 0) {
      reasoner.rollback();
      log.push('rollback');
    } else {
      reasoner.commit();
      log.push('commit');
      [model, committed] = [draft, expected];
    }
    expectSame(dataset.deductions(), committed, log);
    world.check?.(dataset, model.asserted, model.rules);
  }

  dataset.transact(() => {
    for (const name of model.files.keys()) reasoner.setRules(name, undefined);
    for (const { triple, graph } of model.quads.values()) dataset.write(false, triple, graph);
    store.setUnion(true);
  });
  expect(store.triples.rows.size, `rows left by seed ${seed}`).toBe(0);
  expect(store.dictionary.size, `terms left by seed ${seed}`).toBe(new Dataset().store.dictionary.size);
}

function expectSame(actual: string[], expected: string[], log: string[]) {
  if (actual.join('\n') !== expected.join('\n')) expect(actual, log.join('\n')).toEqual(expected);
}
