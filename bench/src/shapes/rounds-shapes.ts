/** Changes under aggregates and negation, also where these feed themselves. */
import { iriTerm, OWL, RDFS, typedTerm, XSD } from '#rdf';
import type { Triple } from '../measurement.js';
import { A, integer, swap, term, times, toggle, type Shape } from './shape.js';

const SUBCLASS = iriTerm(`${RDFS}subClassOf`);
const sparql = (query: string): string => `(\\\\\\sparql ${query} \\\\\\sparql)`;
const double = (value: number): string => typedTerm(String(value + 0.1), `${XSD}double`);

/** Under a regime every operator goes by rounds. */
const alsoUnderRdfs = (shape: Shape): Shape[] => [
  shape,
  { ...shape, name: `${shape.name}, RDFS`, regime: 'rdfs' },
];

/** The member that comes and goes lies beyond all others, on the side that `sign` says. */
function member(aggregate: string, sign = 1, literal = integer): Shape {
  const amount = (index: number): Triple[] => [[term('order', index), term('amount'), literal(index)]];
  return {
    name: `a member under ${aggregate}${literal === double ? ' of doubles' : ''}`,
    size: 1000,
    rules: () =>
      `[${sparql(`SELECT (${aggregate} AS ?result) { ?order :amount ?n }`)} -> (:all :result ?result)]`,
    data: (size) => times(size, amount),
    change: (size, step) => toggle(step, amount(sign * (size + 1))),
    alters: 2,
  };
}

export const AGGREGATE_SHAPES: readonly Shape[] = [
  ...['COUNT(*)', 'COUNT(DISTINCT ?n)', 'SUM(?n)', 'AVG(?n)', 'MAX(?n)'].map((aggregate) =>
    member(aggregate),
  ),
  ...['MIN(?n)', 'SAMPLE(?n)'].map((aggregate) => member(aggregate, -1)),
  ...alsoUnderRdfs(member('SUM(?n)', 1, double)),
  {
    name: 'a value under countLiteralValues',
    size: 1000,
    rules: () => '[(?x a :Log) countLiteralValues(?x, :entry, ?n) -> (?x :entries ?n)]',
    data: (size) => [
      [term('log'), A, term('Log')],
      ...times(size, (index) => [[term('log'), term('entry'), integer(index)]]),
    ],
    change: (_, step) => toggle(step, [[term('log'), term('entry'), integer(-1)]]),
    alters: 2,
  },
];

/** A tree of three levels below `node0`, in which the root has a tenth of the nodes under it. */
function parentOf(index: number, size: number): string {
  return term(
    'node',
    index <= size / 10 ? 0 : index <= size / 2 ? 1 + (index % (size / 10)) : index - 0.4 * size,
  );
}

const tree = (size: number, link: string): Iterable<Triple> =>
  times(0.9 * size, (index) => [[parentOf(index + 1, size), term(link), term('node', index + 1)]]);
const leafOf = (size: number): string => term('node', 0.7 * size);

/** Each node leads to the next, to one far away, and back to the start. */
function roads(size: number): Iterable<Triple> {
  return times(size, (index) =>
    [index + 1, 7 * index + 3, 0].map((next) => [term('node', index), term('to'), term('node', next % size)]),
  );
}

export const ROUNDS_SHAPES: readonly Shape[] = [
  {
    name: 'a leaf class under a negated root',
    size: 1000,
    regime: 'rdfs',
    rules: () => '[(?x a :Thing) noValue(?x, a, :Class0) -> (?x a :Other)]',
    data: (size) => [
      [term('it'), A, term('Thing')],
      ...times(size, (index) => [
        [term('Class', index + 1), SUBCLASS, term('Class', index < 10 ? 0 : 1 + (index % 10))],
      ]),
    ],
    change: (_, step) => toggle(step, [[term('Leaf'), SUBCLASS, term('Class', 1)]]),
    alters: 2,
  },
  {
    name: 'an unrelated sameAs beside negation',
    size: 1000,
    regime: 'owl-rl',
    rules: () => '[(?x a :Person) noValue(?x, :banned) -> (?x a :Voter)]',
    data: (size) => [
      [term('Voter'), SUBCLASS, term('Person')],
      ...times(size, (index) => [[term('person', index), A, term('Person')]]),
    ],
    change: (_, step) => toggle(step, [[term('this'), iriTerm(`${OWL}sameAs`), term('that')]]),
    alters: 1,
  },
  ...alsoUnderRdfs({
    name: 'one more rule beside many with noValue',
    size: 200,
    rules: (size) =>
      Array.from(
        { length: size },
        (_, index) => `[(?x a :Kind${index}) noValue(?x, :p${index}) -> (?x :lacks :p${index})]`,
      ).join('\n'),
    data: (size) => [
      [term('it'), A, term('New')],
      ...times(size, (index) => [[term('thing', index), A, term('Kind', index)]]),
    ],
    change: (_, step) => ({ rules: step % 2 === 0 ? '[(?x a :New) noValue(?x, :q) -> (?x :lacks :q)]' : '' }),
    alters: 1,
  }),
  ...alsoUnderRdfs({
    name: 'a default gives way',
    size: 1000,
    rules: () =>
      '[(?x a :Dog) noValue(?x, :legs) -> (?x :legs 4)] [(?x a :Bird) noValue(?x, :legs) -> (?x :legs 2)]',
    data: (size) => times(size, (index) => [[term('pet', index), A, term(index % 2 === 0 ? 'Dog' : 'Bird')]]),
    change: (_, step) => toggle(step, [[term('pet', 0), term('legs'), integer(3)]]),
    alters: 1,
  }),
  ...alsoUnderRdfs({
    name: 'a leaf of a task tree',
    size: 1000,
    rules: () =>
      '[(?t :sub ?s) noValue(?s, a, :Done) -> (?t a :Blocked)] [(?t a :Finished) noValue(?t, a, :Blocked) -> (?t a :Done)]',
    data: (size) => [
      ...tree(size, 'sub'),
      [term('stuck'), term('sub'), term('open')],
      ...times(size, (index) => [[term('node', index), A, term('Finished')]]),
    ],
    change: (size, step) => toggle(step + 1, [[leafOf(size), A, term('Finished')]]),
    alters: 7,
  }),
  ...alsoUnderRdfs({
    name: 'a leaf of a bill of materials',
    size: 1000,
    rules: () =>
      `[(?p :price ?c) -> (?p :cost ?c)] [${sparql('SELECT ?p (SUM(?c) AS ?sum) { ?p :part/:cost ?c } GROUP BY ?p')} -> (?p :cost ?sum)]`,
    data: (size) => [
      ...tree(size, 'part'),
      ...times(0.4 * size, (index) => [[term('node', 0.9 * size - index), term('price'), integer(1)]]),
    ],
    change: (size, step) =>
      swap(step, [[leafOf(size), term('price'), integer(1)]], [[leafOf(size), term('price'), integer(2)]]),
    alters: 8,
  }),
  ...alsoUnderRdfs({
    name: 'an edge under shortest paths',
    size: 1000,
    rules: () =>
      `[${sparql('SELECT ?x (MIN(?d + 1) AS ?least) { ?y :to ?x ; :distance ?d FILTER(?x != :node0) } GROUP BY ?x')} -> (?x :distance ?least)]`,
    data: (size) => [
      [term('node', 0), term('distance'), integer(0)],
      ...roads(size),
      [term('node', 0), term('to'), term('spur')],
      [term('node', 1), term('to'), term('spur')],
      [term('spur'), term('to'), term('node', 0)],
    ],
    change: (_, step) => toggle(step + 1, [[term('node', 0), term('to'), term('spur')]]),
    alters: 2,
  }),
  ...alsoUnderRdfs({
    name: 'a move in a long game',
    size: 300,
    rules: () =>
      '[(?x :move ?y) (?y a :Lost) -> (?x a :Won)] [(?x a :Position) noValue(?x, a, :Won) -> (?x a :Lost)]',
    data: (size) =>
      times(size, (index) => [
        [term('at', index), A, term('Position')],
        [term('at', index), term('move'), term('at', index + 1)],
      ]),
    change: (_, step) => toggle(step + 1, [[term('at', 0), term('move'), term('at', 1)]]),
    alters: 2,
  }),
];
