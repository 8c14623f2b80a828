import { afterEach, describe, expect, it, vi } from 'vitest';
import { Budget } from './network/budget.js';
import { Matcher } from './network/matcher.js';
import { Dataset } from './testing/dataset.js';

const SIZE = 400;
const each = (make: (index: number) => string, size = SIZE) =>
  Array.from({ length: size }, (_, index) => make(index)).join('\n');
const hour = (hours: number) => new Date(Date.UTC(2030, 0, 1, hours)).toISOString();
const sparql = (query: string) => String.raw`(\\\sparql ${query} \\\sparql)`;

function loaded(rules: string, data: string) {
  const dataset = new Dataset();
  dataset.transact(() => dataset.reasoner.setClock(hour(SIZE / 2)));
  dataset.setRules(rules);
  dataset.add(data);
  return dataset;
}

/** The rows that the change visits, and the searches that it starts. */
function stepsOf(change: () => string[], alters: number) {
  const spies = [vi.spyOn(Budget.prototype, 'step'), vi.spyOn(Matcher.prototype, 'searchFrom')];
  expect(change()).toHaveLength(alters);
  return spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
}

afterEach(() => vi.restoreAllMocks());

describe('the first change after a load takes far fewer steps than there are facts', () => {
  const orders = each(
    (index) => `:o${index} :due "${hour(index)}"^^xsd:dateTime ; :placed "${hour(index - 24)}"^^xsd:dateTime ;
      :term "P1D"^^xsd:duration ; :day "${hour(index * 24).slice(0, 10)}"^^xsd:date .`,
  );

  it.each([
    ['[(?o :due ?d) now(?t) lessThan(?d ?t) noValue(?o :paid) -> (?o a :Late)]', 1],
    ['[(?o :day ?d) now(?t) difference(?d ?t ?left) le(?left "P2D"^^xsd:duration) -> (?o a :Soon)]', 0],
    ['[(?o :placed ?p) (?o :term ?s) now(?t) difference(?t ?s ?limit) ge(?limit ?p) -> (?o a :Late)]', 1],
    ['[(?o :placed ?p) now(?t) difference(?t ?p ?age) ge(?age "P1M"^^xsd:duration) -> (?o a :Old)]', 0],
    ['[(?o :placed ?p) (:shop :term ?s) sum(?p ?s ?d) now(?t) le(?d ?t) -> (?o a :Old)]', 0],
    [`[${sparql('SELECT * { ?o :due ?d BIND(IF(?d < NOW(), :late, :fine) AS ?s) }')} -> (?o :is ?s)]`, 2],
    [`[${sparql('SELECT * { ?o :due ?d BIND(YEAR(NOW()) - YEAR(?d) AS ?n) }')} -> (?o :years ?n)]`, 0],
    [
      `[${sparql('SELECT ?o { ?o :term [] BIND(NOW() AS ?t) OPTIONAL { ?o :due ?d FILTER(?d < ?t) } FILTER(!BOUND(?d)) }')} -> (?o a :Fine)]`,
      1,
    ],
    [`[${sparql('SELECT (COUNT(*) AS ?n) { ?o :due ?d FILTER(?d < NOW()) }')} -> (:shop :late ?n)]`, 2],
  ])('for a tick under %s', (rule, alters) => {
    const dataset = loaded(rule, `${orders} :shop :term "P1Y"^^xsd:duration .`);
    const tick = () => dataset.transact(() => dataset.reasoner.setClock(hour(SIZE / 2 + 1)));
    expect(stepsOf(tick, alters)).toBeLessThan(SIZE / 2);
  });

  const values = each(
    (index) => `:x${index} :value ${index} ; :low ${index * 10} ; :high ${index * 10 + 10} .`,
  );

  it.each([
    ['[(?x :ref ?a) (?y :value ?b) equal(?a ?b) -> (?x :to ?y)]', '', ':new :ref 7.0 .', 1],
    ['[(?x :value ?a) addOne(?a ?b) (?y :ref ?b) -> (?x :to ?y)]', '', ':new :ref 7 .', 1],
    ['[(?x :value ?a) uriConcat(:x ?a ?y) (?y :ref ?b) -> (?x :to ?b)]', '', ':x7 :ref 7 .', 1],
    [
      '[(?x :ref ?v) (?b :low ?l) (?b :high ?h) ge(?v ?l) lessThan(?v ?h) -> (?x :in ?b)]',
      '',
      ':new :ref 2005 .',
      1,
    ],
    [
      '[(?x :ref ?v) (?b :low ?l) (?b :high ?h) ge(?v ?l) lessThan(?v ?h) -> (?x :in ?b)]',
      ':old :ref 200 .',
      ':old :ref 3900 .',
      2,
    ],
    ['[(:old :ref ?t) (?x :value ?v) ge(?v ?t) -> (?x a :High)]', ':old :ref 200 .', ':old :ref 201 .', 1],
    [
      '[(:old :ref ?t) -> (:old :limit ?t)] [(:old :limit ?t) (?x :value ?v) ge(?v ?t) -> (?x a :High)]',
      ':old :ref 200 .',
      ':old :ref 201 .',
      3,
    ],
  ])('under %s, from "%s" to "%s"', (rule, deleted, added, alters) => {
    const dataset = loaded(rule, values + deleted);
    expect(stepsOf(() => dataset.change(deleted, added), alters)).toBeLessThan(SIZE / 2);
  });

  it.each([
    `[${sparql('SELECT (AVG(?v) AS ?t) { ?y :value ?v }')} (?x :value ?w) ge(?w ?t) -> (?x a :High)]`,
    '[(:s :ref ?t) noValue(:s :off) -> (:s :limit ?t)] [(:s :limit ?t) (?x :value ?v) ge(?v ?t) -> (?x a :High)]',
  ])('for a threshold that rests on rounds, in %s', (rule) => {
    const dataset = loaded(rule, `${values} :s :ref 200.1 ; :value 1 .`);
    dataset.transact(() => dataset.reasoner.setRegime('rdfs'));
    const move = () =>
      dataset
        .change(':s :ref 200.1 ; :value 1 .', ':s :ref 200.2 ; :value 2 .')
        .filter((line) => line.includes('High'));
    expect(stepsOf(move, 0)).toBeLessThan(SIZE / 2);
  });

  it.each([
    (limit: number) => `[(?x :value ?v) (?x :low ?l) ge(?v ${limit}) -> (?x a :High)]`,
    (limit: number) => `[${sparql(`SELECT * { ?x :value ?v FILTER(?v >= ${limit}) }`)} -> (?x a :High)]`,
  ])('for the second change to the threshold in a rule, of kind %#', (rule) => {
    const dataset = loaded(rule(200), values);
    dataset.setRules(rule(201));
    expect(stepsOf(() => dataset.setRules(rule(202)), 1)).toBeLessThan(SIZE / 2);
    expect(dataset.reasoner.ruleStatistics()).toMatchObject([{ deductions: SIZE - 202 }]);
  });

  it.each([
    (index: number) => `(?x :value ${index})`,
    (index: number) => `(?x a :Thing) (?x :value ?v) ge(?v ${index}) lessThan(?v ${index + 1})`,
    (index: number) => `(?x :value ?v) (?x :kind :k${index})`,
    (index: number) => `(?x :value ?v) (?x :p${index} ?any)`,
  ])('beside many rules, of kind %#', (body) => {
    const dataset = loaded(
      each((index) => `[${body(index)} -> (?x a :C${index})]`),
      `${each((index) => `:y${index} :kind :k${index} ; :p${index} 1 .`)} :x :kind :k99 ; :p99 1 . :y a :Thing ; :value -1 .`,
    );
    expect(stepsOf(() => dataset.add(':x a :Thing ; :value 99 .'), 1)).toBeLessThan(SIZE / 2);
  });

  it.each([
    ['listLength(?l ?n) -> (?l :length ?n)', 2],
    ['listEntry(?l ?n ?m) -> (?m :at ?n)', 1],
  ])('for an append under %s', (rule, alters) => {
    const cells = each(
      (index) =>
        `:c${index} rdf:first :m${index} ; rdf:rest ${index + 1 < SIZE ? `:c${index + 1}` : 'rdf:nil'} .`,
    );
    const dataset = loaded(`[(:s :list ?l) ${rule}]`, `:s :list :c0 . ${cells}`);
    const last = `:c${SIZE - 1} rdf:rest`;
    const append = () =>
      dataset.change(`${last} rdf:nil .`, `${last} :new . :new rdf:first :m ; rdf:rest rdf:nil .`);
    expect(stepsOf(append, alters)).toBeLessThan(SIZE / 2);
  });
});

it.each([
  ':id a owl:InverseFunctionalProperty .',
  ':C owl:hasKey (:id) .',
  ':has a owl:FunctionalProperty .',
])('fires a few times for each pair that %s makes the same', (schema) => {
  const size = 60;
  const dataset = loaded(
    '@include <OWL> .',
    schema + each((index) => `:x${index} a :C ; :id 7 . :s :has :x${index} .`, size),
  );
  const firings = dataset.reasoner.ruleFirings().reduce((sum, { firings }) => sum + firings, 0);
  expect(dataset.holds(`:x1 owl:sameAs :x${size - 1} .`)).toBe(true);
  expect(firings).toBeLessThan(8 * size ** 2);
});
