import { RDF_FIRST, RDF_NIL, RDF_REST } from '#rdf';
import { describe, expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { Dataset, datasetWith, EG, lines, turtle, type Triple } from '../testing/dataset.js';

const RULES = `
[length: (?s :list ?l) listLength(?l ?n) -> (?l :length ?n)]
[entry: (?s :list ?l) listEntry(?l ?i ?x) uriConcat(?l, '-', ?i, ?at) -> (?at :is ?x)]
[member: (?s :list ?l) listContains(?l ?x) -> (?l :has ?x)]`;
const FORKED_CIRCLE = ':l rdf:first :a ; rdf:rest :m . :m rdf:first :b ; rdf:rest :l, rdf:nil .';

/** A runaway is refused at once, instead of at the end of the default budget. */
function change(dataset: Dataset, isPresent: boolean, triples: Triple[], maxDerived = 5000) {
  dataset.transact(() => triples.forEach((triple) => dataset.write(isPresent, triple)), { maxDerived });
}

/** Tries every way from the head to rdf:nil. */
function expected(triples: Triple[], head: string) {
  const objects = (cell: string, predicate: string) =>
    triples.filter(([s, p]) => s === cell && p === predicate).map(([, , object]) => object);
  const after = (cell: string, throughNil: boolean) => {
    const cells = new Set(objects(cell, RDF_REST));
    for (const each of cells)
      if (throughNil || each !== RDF_NIL) objects(each, RDF_REST).forEach((next) => cells.add(next));
    return cells;
  };
  const ways = (cell: string): string[][] => {
    if (cell === RDF_NIL) return [[]];
    if (after(cell, false).has(cell)) return [];
    return objects(cell, RDF_REST).flatMap((next) => ways(next).map((way) => [cell, ...way]));
  };
  const facts = [
    ...[head, ...after(head, true)].flatMap((cell) =>
      objects(cell, RDF_FIRST).map((x) => `${head} :has ${x} .`),
    ),
    ...ways(head).flatMap((way) => [
      `${head} :length ${way.length} .`,
      ...way.flatMap((cell, at) =>
        objects(cell, RDF_FIRST).map((x) => `${head.slice(0, -1)}-${at}> :is ${x} .`),
      ),
    ]),
  ];
  return lines([...new Set(facts)].join('\n'));
}

describe('a list that is not well formed', () => {
  it.each(seeds(25))('has the lengths and entries of its ways that touch no circle, seed %i', (seed) => {
    const random = new Random(seed);
    const cells = [...'abcde'].map((name) => `<${EG}${name}>`);
    const dataset = datasetWith(RULES, ':s :list :a, :b .');
    let triples: Triple[] = [];
    function edit() {
      const cell = random.pick([...cells, ...cells, RDF_NIL]);
      const later = [...cells.slice(cells.indexOf(cell) + 1), RDF_NIL];
      const added = random.pick<Triple>([
        [cell, RDF_FIRST, random.pick(cells)],
        [cell, RDF_REST, random.pick(later)],
        [cell, RDF_REST, random.pick(later)],
        [cell, RDF_REST, random.pick(cells)],
      ]);
      const isAdded = random.below(20) >= triples.length;
      const triple = isAdded ? added : random.pick(triples);
      triples = [...triples.filter((each) => each.join() !== triple.join()), ...(isAdded ? [triple] : [])];
      dataset.write(isAdded, triple);
    }
    for (let step = 0; step < 40; step++) {
      const before = triples;
      dataset.reasoner.begin({ maxDerived: 5000 });
      random.several(1, 3, edit);
      dataset.reasoner.settle();
      if (random.below(6) > 0) dataset.reasoner.commit();
      else [triples] = [before, dataset.reasoner.rollback()];
      const wanted = cells.slice(0, 2).flatMap((head) => expected(triples, head));
      expect(dataset.deductions(), triples.join('\n')).toEqual(wanted.sort());
    }
  });

  it.each([
    ['jena', '[(:s :list ?l) listEntry(?l 0 ?x) -> (:s :is ?x)]', ''],
    ['jena', '[(:s :list ?l) listLength(?l ?n) -> (:s :is ?n)]', ''],
    [
      'jena',
      '[(:s :list ?l) listNotContains(?l :c) listEqual(?l ?l) -> listMapAsObject(:s :is ?l)]',
      ':s :is :a, :b .',
    ],
    ['n3', '{ :s :list ?l . ?l list:length ?n } => { :s :is ?n } .', ''],
    ['n3', '{ :s :list ?l . ?x list:in ?l } => { :s :is ?x } .', ':s :is :a, :b .'],
  ] as const)('ends in %s: %s', (syntax, rule, result) => {
    const dataset = datasetWith(rule, '', { syntax });
    change(dataset, true, turtle(`:s :list :l . ${FORKED_CIRCLE}`));
    expect(dataset.deductions()).toEqual(lines(result));
  });

  it.each(['hasKey', 'propertyChainAxiom', 'intersectionOf', 'unionOf', 'oneOf', 'members'])(
    'ends as the object of owl:%s',
    (property) => {
      for (const circle of [FORKED_CIRCLE, ':l rdf:first :a ; rdf:rest :l .']) {
        const dataset = datasetWith('@include <OWL> .');
        change(
          dataset,
          true,
          turtle(`:C owl:${property} :l . ${circle} :x a :C, :a ; :a :x ; :b :x . :y a :C ; :a :y .`),
        );
        expect(dataset.holds(':x owl:sameAs :y .')).toBe(false);
      }
    },
  );

  it('stops being a key when it is closed to a circle, and is one again when it is opened', () => {
    const list = ':C owl:hasKey :l . :l rdf:first :id ; rdf:rest rdf:nil .';
    const dataset = datasetWith('@include <OWL> .', `${list} :x a :C ; :id 1 . :y a :C ; :id 1 .`);
    for (const isCircular of [true, false]) {
      change(dataset, isCircular, turtle(':l rdf:rest :l .'));
      expect(dataset.holds(':x owl:sameAs :y .')).toBe(!isCircular);
    }
  });
});

it('lets a rule build a list up to a length', () => {
  const dataset = datasetWith(
    `[(:s :list ?l) listLength(?l ?n) lessThan(?n 3) makeSkolem(?cell ?l)
      -> (?cell rdf:first ?n) (?cell rdf:rest ?l) (:s :list ?cell) (:s :reached ?n)]`,
    ':s :list rdf:nil .',
  );
  expect(dataset.holds(':s :reached 0, 1, 2 .')).toBe(true);
});

it('reads a long list, and the length from each of its cells, with a few facts for each', () => {
  const size = 5000;
  const cell = (index: number) => (index === size ? RDF_NIL : `<${EG}c${index}>`);
  const triples = Array.from({ length: size }, (_, index): Triple[] => [
    [cell(index), RDF_FIRST, `<${EG}m${index}>`],
    [cell(index), RDF_REST, cell(index + 1)],
  ]).flat();
  const dataset = datasetWith(
    `${RULES} [(?c rdf:first ?x) listLength(?c ?n) -> (?c :left ?n)]`,
    ':s :list :c0 .',
  );
  change(dataset, true, triples, 16 * size);
  expect(dataset.holds(`:c0 :length ${size} . :c1 :left ${size - 1} . :c0-4999 :is :m4999 .`)).toBe(true);
  const explanation = dataset.reasoner.explain(...turtle(':c0-4999 :is :m4999 .')[0]);
  expect(explanation.holds && explanation.proof.premises.length).toBe(size + 2);
});

it('blames a long list on the rule that reads it, and not on all that read lists', () => {
  const dataset = datasetWith('@include <OWL> . [mine: (?s :list ?l) listContains(?l ?x) -> (?s :has ?x)]');
  expect(() => change(dataset, true, turtle(`:s :list (${':a '.repeat(200)}) .`), 100)).toThrow(
    /fired most: "mine" \(\d+ times\)\./,
  );
});
