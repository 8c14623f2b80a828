import { expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { datasetWith, EG } from '../testing/dataset.js';

const RULES = `
[pair: (?a :v ?n) (?b :v ?m) sum(?n ?m ?total) (?b :w ?k) lessThan(?total, ?k) -> (?a :pair ?b)]
[path: (?a :pair ?b) (?b :pair ?c) noValue(?c :banned) -> (?a :path ?c)]
[any: (?a ?p ?a) makeSkolem(?node ?a) -> (?node :loop ?a)]`;

it.each(seeds(5))(
  'counts the state at its first step, whatever is committed between steps, seed %i',
  (seed) => {
    const random = new Random(seed);
    const facts = () => {
      const node = () => `:n${random.below(50)}`;
      return `${node()} :v ${random.below(500)} ; :w ${random.below(900)} .`;
    };
    const data = random.several(60, 60, facts);
    const dataset = datasetWith(RULES, data.join(''));
    const { store, reasoner } = dataset;
    const before = ['pair', 'path', 'loop'].map(
      (name) => dataset.triples().filter(([, predicate]) => predicate === `<${EG}${name}>`).length,
    );

    const steps = reasoner.countRuleStatistics();
    let [step, pauses] = [steps.next(), 0];
    for (; !step.done; step = steps.next()) {
      if (++pauses === 12) dataset.setRules(undefined);
      data.push(`${facts()} :n${random.below(50)} :banned true .`);
      dataset.change(data.shift()!, data.at(-1)!);
    }
    expect(pauses).toBeGreaterThan(12);
    expect(step.value.map(({ deductions }) => deductions)).toEqual(before);

    dataset.delete(data.join(''));
    dataset.add('');
    expect(store.triples.rows.size).toBe(0);
    expect(store.dictionary.size).toBe(datasetWith('').store.dictionary.size);
  },
);
