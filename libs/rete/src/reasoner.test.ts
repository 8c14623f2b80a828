import { describe, expect, it } from 'vitest';
import { DEFAULT_GRAPH, INFERRED_GRAPH, QuadStore } from '#rdf';
import { parseRules } from './index.js';
import { Dataset, datasetWith, lines, PREFIXES, turtle } from './testing/dataset.js';

const SUBCLASS = '[sub: (?c rdfs:subClassOf ?d) (?x rdf:type ?c) -> (?x rdf:type ?d)]';
const TRANSITIVE = '[chain: (?x :p ?y) (?y :p ?z) -> (?x :p ?z)]';
const signed = (sign: string, text: string) => lines(text).map((line) => sign + line);

describe('truth maintenance', () => {
  it('keeps a deduction until its last support goes', () => {
    const dataset = datasetWith(SUBCLASS, ':Pilot rdfs:subClassOf :Crew . :Medic rdfs:subClassOf :Crew .');
    expect(dataset.add(':ada a :Pilot, :Medic .')).toEqual(signed('+', ':ada a :Crew .'));
    expect(dataset.delete(':ada a :Pilot .')).toEqual([]);
    expect(dataset.delete(':ada a :Medic .')).toEqual(signed('-', ':ada a :Crew .'));
  });

  it('does not let a cycle support itself', () => {
    const dataset = datasetWith(SUBCLASS, ':A rdfs:subClassOf :B . :B rdfs:subClassOf :A . :x a :A .');
    dataset.delete(':x a :A .');
    expect(dataset.deductions()).toEqual([]);
  });

  it('turns a deleted triple that still follows into a deduction, and back', () => {
    const dataset = datasetWith(TRANSITIVE, ':a :p :b, :c . :b :p :c .');
    expect(dataset.delete(':a :p :c .')).toEqual(signed('+', ':a :p :c .'));
    expect(dataset.add(':a :p :c .')).toEqual(signed('-', ':a :p :c .'));
  });

  it('sees a schema triple that arrives after a class has become common', () => {
    const members = Array.from({ length: 40 }, (_, index) => `:x${index} a :A .`).join(' ');
    const dataset = datasetWith(SUBCLASS, `:Y rdfs:subClassOf :Z . ${members}`);
    expect(dataset.add(':A rdfs:subClassOf :B .')).toHaveLength(40);
    expect(dataset.add(':late a :A .')).toEqual(signed('+', ':late a :B .'));
    expect(dataset.delete(':x0 a :A .')).toEqual(signed('-', ':x0 a :B .'));
  });

  it('uses the same memory after endless adds and deletes of new terms', () => {
    const dataset = datasetWith(
      `${SUBCLASS} [(?x ?p ?y) noValue(?x :off) -> (?y :from ?x)]`,
      ':A rdfs:subClassOf :B .',
    );
    const size = () => dataset.store.byteSize + dataset.store.dictionary.size + dataset.reasoner.byteSize;
    const churn = (from: number) => {
      for (let index = from; index < from + 500; index++) {
        dataset.add(`:x${index} a :A ; :p${index} :y${index} .`);
        dataset.delete(`:x${index} a :A ; :p${index} :y${index} .`);
      }
    };
    churn(0);
    const before = size();
    churn(500);
    expect(size()).toBe(before);
  });
});

describe('rule changes', () => {
  it('fires only the rules that differ when a file is replaced', () => {
    const dataset = datasetWith(TRANSITIVE, ':a :p :b . :b :p :c .');
    dataset.setRules(`${TRANSITIVE} [back: (?x :p ?y) -> (?y :q ?x)]`);
    expect(dataset.reasoner.ruleStatistics()).toEqual([
      { file: 'rules', rule: 'chain', firings: 1, deductions: 1 },
      { file: 'rules', rule: 'back', firings: 3, deductions: 3 },
    ]);
  });

  it('counts firings for good, and deductions while they live', () => {
    const dataset = datasetWith(TRANSITIVE, ':a :p :b . :b :p :c .');
    dataset.delete(':a :p :b .');
    expect(dataset.reasoner.ruleStatistics()).toMatchObject([{ firings: 1, deductions: 0 }]);
  });

  it('keeps a rule that two files hold until both drop it', () => {
    const dataset = datasetWith(TRANSITIVE, ':a :p :b . :b :p :c .');
    dataset.setRules(TRANSITIVE, 'copy');
    expect(dataset.setRules(undefined)).toEqual([]);
    expect(dataset.setRules(undefined, 'copy')).toEqual(signed('-', ':a :p :c .'));
  });
});

describe('a store replayed from a log', () => {
  function replayed() {
    const store = new QuadStore();
    const add = (text: string, graph: number) => {
      for (const triple of turtle(text)) {
        const [subject, predicate, object] = triple.map((term) => store.dictionary.intern(term));
        store.add(subject, predicate, object, graph);
      }
    };
    add(':a :p :b . :b :p :c . :c :p :d .', DEFAULT_GRAPH);
    add(':a :p :c, :wrong . :b :p :d .', INFERRED_GRAPH);
    store.commit();
    return new Dataset({}, store);
  }
  const correction = [...signed('+', ':a :p :d .'), ...signed('-', ':a :p :wrong .')];

  it('reports only the difference from the logged deductions', () => {
    expect(replayed().setRules(TRANSITIVE)).toEqual(correction);
  });

  it('can have its first transaction rolled back', () => {
    const dataset = replayed();
    dataset.reasoner.begin();
    dataset.reasoner.setRules('rules', parseRules(TRANSITIVE, { prefixes: PREFIXES }));
    dataset.reasoner.settle();
    dataset.reasoner.rollback();
    expect(dataset.deductions()).toEqual(lines(':a :p :c, :wrong . :b :p :d .'));
    expect(dataset.setRules(TRANSITIVE)).toEqual(correction);
  });
});

describe('budgets', () => {
  const write = (dataset: Dataset, text: string, budget: object) =>
    dataset.transact(() => turtle(text).forEach((triple) => dataset.write(true, triple)), budget);

  it.each([
    ['facts', '(?x :n ?n) addOne(?n ?m) -> (?x :n ?m)', { maxDerived: 1000 }],
    ['time', '(?x :n ?n) addOne(?n ?m) -> (?x :n ?m)', { maxMilliseconds: 20 }],
    ['text', '(?x :n ?n) strConcat(?n ?n ?m) -> (?x :n ?m)', { maxDerived: 1000 }],
    ['nested functors', '(?x :n ?n) -> (?x :n f(?n ?n))', {}],
  ])('refuse a rule that runs away with %s by name, and the dataset carries on', (_, rule, budget) => {
    const dataset = datasetWith(`${TRANSITIVE} [runaway: ${rule}]`, ':a :p :b .');
    const rows = dataset.store.triples.rows.size;
    expect(() => write(dataset, ':x :n 1 . :b :p :z .', budget)).toThrow(
      expect.objectContaining({
        kind: 'refused',
        code: 'budget-exceeded',
        message: expect.stringContaining('"runaway"'),
      }),
    );
    expect(dataset.store.triples.rows.size).toBe(rows);
    expect(dataset.add(':b :p :c .')).toEqual(signed('+', ':a :p :c .'));
  });
});
