import { describe, expect, it } from 'vitest';
import type { Regime } from './index.js';
import { Dataset, lines } from './testing/dataset.js';

function under(regime: Regime, data: string) {
  const dataset = new Dataset();
  dataset.add(data);
  setRegime(dataset, regime);
  return dataset;
}

const setRegime = (dataset: Dataset, regime: Regime, trivia = false) =>
  dataset.transact(() => dataset.reasoner.setRegime(regime, { trivia }));

describe('regimes', () => {
  it.each(['rdfs', 'owl-rl'] as const)('%s says nothing about an empty dataset', (regime) => {
    expect(under(regime, '').deductions()).toEqual([]);
  });

  it('show trivia only when asked, and can be switched on a loaded dataset', () => {
    const dataset = under('owl-rl', ':A a owl:Class ; rdfs:subClassOf :B . :x a :A .');
    expect(dataset.deductions()).toEqual(lines(':x a :B .'));
    setRegime(dataset, 'owl-rl', true);
    expect(
      dataset.holds(':x a owl:Thing ; owl:sameAs :x . :A rdfs:subClassOf :A . owl:Thing a owl:Class .'),
    ).toBe(true);
    setRegime(dataset, 'rdfs');
    expect(dataset.deductions()).toEqual(lines(':x a :B . :A a rdfs:Class . :B a rdfs:Class .'));
    expect(new Set(dataset.reasoner.ruleStatistics().map(({ file }) => file))).toEqual(new Set(['rdfs']));
    setRegime(dataset, 'none');
    expect(dataset.store.triples.rows.size).toBe(3);
  });

  it.each([
    [':C owl:intersectionOf (:A :B :D :E) . :x a :A, :D, :E .', ':x a :B .', ':x a :C .'],
    [':C owl:intersectionOf (:A) .', ':x a :A .', ':x a :C .'],
    [
      ':r owl:propertyChainAxiom (:p :q :p :q :p) . :a :p :b . :b :q :c . :c :p :d . :e :p :f .',
      ':d :q :e .',
      ':a :r :f .',
    ],
    [
      ':C owl:hasKey (:p :q :r) . :x a :C ; :p 1 ; :q :k ; :r "a" . :y a :C ; :p 01 ; :q :k .',
      ':y :r "a" .',
      ':x owl:sameAs :y .',
    ],
    [':id a owl:InverseFunctionalProperty . :x :id 1 .', ':y :id 1.0 .', ':x owl:sameAs :y .'],
    [':R owl:onProperty :p ; owl:hasValue 1 .', ':x :p "01"^^xsd:int .', ':x a :R .'],
    [':R owl:onProperty :p ; owl:someValuesFrom xsd:byte . :x :p 300 .', ':x :p 3 .', ':x a :R .'],
    ['owl:Thing rdfs:subClassOf :Any . :A a owl:Class .', ':x a :A .', ':x a :Any .'],
  ])('owl-rl: given %s, %s decides %s', (data, last, conclusion) => {
    const dataset = under('owl-rl', data);
    expect(dataset.holds(conclusion)).toBe(false);
    dataset.add(last);
    expect(dataset.holds(conclusion)).toBe(true);
    dataset.delete(last);
    expect(dataset.holds(conclusion)).toBe(false);
  });

  it('reports two values of a functional property, and lets neither replace the other', () => {
    const dataset = under('owl-rl', ':age a owl:FunctionalProperty . :x :age 1 . :y :age 3, 03 ; :size 1 .');
    expect(dataset.reasoner.violations()).toEqual([]);
    expect(dataset.add(':x :age 2 .')).toEqual([]);
    expect(dataset.reasoner.violations()).toMatchObject([{ severity: 'error', rule: 'dt-clash' }]);
  });
});
