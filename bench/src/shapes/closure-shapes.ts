/** Changes to chains, to sets of equal individuals, and to lists. */
import { iriTerm, OWL, RDF_FIRST, RDF_NIL, RDF_REST, RDFS } from '#rdf';
import type { Triple } from '../measurement.js';
import { A, integer, swap, term, times, toggle, type Shape } from './shape.js';

const node = (index: number): string => term('node', index);
const owl = (name: string): string => iriTerm(OWL + name);
const PART_OF = term('partOf');
const TRANSITIVE: Triple = [PART_OF, A, owl('TransitiveProperty')];

/** Cuts the chain in the middle, and mends it. */
function chain(name: string, property: string, schema: Triple[], more: Partial<Shape> = {}): Shape {
  const link = (index: number): Triple[] => [[node(index), property, node(index + 1)]];
  return {
    name,
    size: 30,
    regime: 'owl-rl',
    rules: () => '',
    data: (size) => [...schema, ...times(size, link)],
    change: (size, step) => toggle(step + 1, link(size / 2)),
    alters: 'grows',
    ...more,
  };
}

const cell = (index: number): string => term('cell', index);
const rest = (index: number, next: string): Triple => [cell(index), RDF_REST, next];

function append(name: string, rules: string, alters: number): Shape {
  return {
    name,
    size: 300,
    rules: () => rules,
    data: (size) => [
      [term('queue'), term('list'), cell(0)],
      ...times(size, (index) => [
        [cell(index), RDF_FIRST, node(index)],
        rest(index, index + 1 < size ? cell(index + 1) : RDF_NIL),
      ]),
    ],
    change: (size, step) =>
      swap(
        step,
        [rest(size - 1, RDF_NIL)],
        [rest(size - 1, cell(size)), [cell(size), RDF_FIRST, node(size)], rest(size, RDF_NIL)],
      ),
    alters,
  };
}

/** One more individual gets the value that all the others have. */
function sharing(name: string, schema: Triple[]): Shape {
  const holder = (index: number): Triple[] => [
    [node(index), A, term('Person')],
    [node(index), term('id'), integer(7)],
  ];
  return {
    name,
    size: 20,
    regime: 'owl-rl',
    rules: () => '',
    data: (size) => [...schema, ...times(size, holder)],
    change: (size, step) => toggle(step, holder(size)),
    alters: 'grows',
  };
}

export const CLOSURE_SHAPES: readonly Shape[] = [
  chain('a transitive chain is cut', PART_OF, [TRANSITIVE]),
  chain('the same, with an inverse', PART_OF, [TRANSITIVE, [PART_OF, owl('inverseOf'), term('hasPart')]]),
  chain(
    'a chain of subclasses with members is cut',
    iriTerm(`${RDFS}subClassOf`),
    [...times(100, (index) => [[term('member', index), A, node(0)]])],
    { regime: 'rdfs' },
  ),
  chain("a chain under a rule's own transitivity is cut", PART_OF, [], {
    regime: 'none',
    rules: () => '[(?x :partOf ?y) (?y :partOf ?z) notEqual(?x, ?z) -> (?x :partOf ?z)]',
  }),
  sharing('one more shares an inverse-functional value', [[term('id'), A, owl('InverseFunctionalProperty')]]),
  sharing('one more shares a key', [
    [term('Person'), owl('hasKey'), cell(0)],
    [cell(0), RDF_FIRST, term('id')],
    rest(0, RDF_NIL),
  ]),
  append('an append under listLength', '[(?s :list ?l) listLength(?l, ?n) -> (?s :length ?n)]', 2),
  append('an append under listEntry', '[(?s :list ?l) listEntry(?l, ?i, ?x) -> (?x :at ?i)]', 1),
  append('an append under listContains', '[(?s :list ?l) listContains(?l, ?x) -> (?s :has ?x)]', 1),
];
