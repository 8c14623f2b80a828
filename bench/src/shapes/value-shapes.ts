/** Builtins that join two patterns, or that tell many rules apart. */
import { stringTerm } from '#rdf';
import type { Triple } from '../measurement.js';
import { A, integer, sparql, swap, term, times, toggle, type Shape } from './shape.js';

const NEW = term('new');
const item = (index: number): string => term('item', index);
const having =
  (property: string, value: (index: number) => string) =>
  (index: number): Triple[] => [[item(index), term(property), value(index)]];

/** One new fact finds its one partner. */
function join(
  name: string,
  rule: string,
  old: (index: number) => Triple[],
  added: (middle: number) => Triple[],
): Shape {
  return {
    name,
    size: 1000,
    rules: () => rule,
    data: (size) => [
      ...times(size, old),
      ...added(size * 100).map(([, ...rest]): Triple => [term('other'), ...rest]),
    ],
    change: (size, step) => toggle(step, added(size / 2)),
    alters: 1,
  };
}

const newWith =
  (property: string, value: (middle: number) => string) =>
  (middle: number): Triple[] => [[NEW, term(property), value(middle)]];

const band = (index: number): Triple[] => [
  [item(index), term('low'), integer(index * 10)],
  [item(index), term('high'), integer(index * 10 + 10)],
];
const IN_BAND =
  '[(?x :value ?v) (?b :low ?low) (?b :high ?high) ge(?v, ?low) lessThan(?v, ?high) -> (?x :in ?b)]';
const limit = (value: number): Triple[] => [[term('setting'), term('limit'), integer(value)]];

const above = (value: number): string => `[(?x :value ?v) greaterThan(?v, ${value}) -> (?x a :High)]`;

function threshold(name: string, rules: string, more: (index: number) => Triple[] = () => []): Shape {
  return {
    name,
    size: 1000,
    rules: () => rules,
    data: (size) => [...times(size, having('value', integer)), ...times(size, more), ...limit(size / 2)],
    change: (size, step) => swap(step, limit(size / 2), limit(size / 2 + 1)),
    alters: 1,
  };
}

function family(name: string, rule: (index: number) => string, data: Triple[], added: Triple[]): Shape {
  return {
    name,
    size: 200,
    rules: (size) => Array.from({ length: size }, (_, index) => rule(index)).join('\n'),
    data: () => data,
    change: (_, step) => toggle(step, added),
    alters: 1,
  };
}

export const VALUE_SHAPES: readonly Shape[] = [
  join(
    'equal',
    '[(?x :ref ?a) (?y :id ?b) equal(?a, ?b) -> (?x :to ?y)]',
    having('id', integer),
    newWith('ref', integer),
  ),
  join(
    'addOne, backward',
    '[(?x :seq ?a) addOne(?a, ?b) (?y :seq ?b) -> (?x :next ?y)]',
    having('seq', (index) => integer(index * 10)),
    newWith('seq', (middle) => integer(middle * 10 + 1)),
  ),
  join(
    'FILTER(=) on computed text',
    `[${sparql('SELECT * { ?x :ref ?a . ?y :id ?b FILTER(UCASE(?a) = UCASE(?b)) }')} -> (?x :to ?y)]`,
    having('id', (index) => stringTerm(`K${index}`)),
    newWith('ref', (middle) => stringTerm(`k${middle}`)),
  ),
  join(
    'BIND, backward',
    `[${sparql('SELECT * { ?x :half ?a BIND(?a * 2 AS ?b) ?y :whole ?b }')} -> (?x :to ?y)]`,
    having('half', integer),
    newWith('whole', (middle) => integer(middle * 2)),
  ),
  join(
    'a window of nearby values',
    '[(?x :at ?a) (?y :seen ?b) difference(?a, ?b, ?gap) ge(?gap, 0) lessThan(?gap, 5) -> (?x :near ?y)]',
    having('seen', (index) => integer(index * 10)),
    newWith('at', (middle) => integer(middle * 10 + 2)),
  ),
  join(
    'a value falls into a band',
    IN_BAND,
    band,
    newWith('value', (middle) => integer(middle * 10 + 2)),
  ),
  join(
    'an interval overlaps another',
    '[(?x :from ?a) (?x :to ?b) (?y :low ?c) (?y :high ?d) lessThan(?a, ?d) lessThan(?c, ?b) -> (?x :clash ?y)]',
    band,
    (middle) => [
      [NEW, term('from'), integer(middle * 10 + 2)],
      [NEW, term('to'), integer(middle * 10 + 4)],
    ],
  ),
  threshold(
    'a threshold moves by one',
    '[(:setting :limit ?t) (?x :value ?v) greaterThan(?v, ?t) -> (?x a :High)]',
  ),
  threshold(
    "a group's threshold moves by one",
    '[(?x :in ?g) (?g :limit ?t) (?x :value ?v) greaterThan(?v, ?t) noValue(?x, :muted) -> (?x a :High)]',
    having('in', () => term('setting')),
  ),
  {
    ...threshold(
      'a derived threshold moves by one',
      `[(:setting :limit ?t) sum(?t, 5, ?u) -> (:setting :alarm ?u)]
     [(:setting :alarm ?u) (?x :value ?v) greaterThan(?v, ?u) -> (?x a :High)]`,
    ),
    alters: 3,
  },
  {
    name: "a rule's own threshold moves by one",
    size: 1000,
    rules: () => '',
    data: (size) => times(size, having('value', integer)),
    setUp: (size) => ({ rules: above(size / 2) }),
    change: (size, step) => ({ rules: above(size / 2 + ((step + 1) % 2)) }),
    alters: 1,
  },
  family(
    'rules that differ in a number',
    (index) => `[(?x :code ${index}) -> (?x a :C${index})]`,
    [],
    [[NEW, term('code'), integer(150)]],
  ),
  family(
    'rules that differ in an interval further on',
    (index) =>
      `[(?x a :Sensor) (?x :value ?v) ge(?v, ${index}) lessThan(?v, ${index + 1}) -> (?x a :C${index})]`,
    [[NEW, term('value'), integer(150)]],
    [[NEW, A, term('Sensor')]],
  ),
];
