import { OWL, RDF_TYPE } from '#rdf';
import { describe, expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { Dataset, type Triple } from '../testing/dataset.js';
import { eg } from '../testing/positive-world.js';

const SAME_AS = `<${OWL}sameAs>`;
const NODES = ['a', 'b', 'c', 'd', 'e', 'f'].map(eg);
const OBJECTS = [...NODES, '"1"', '"2"'];
const KEYS: Triple[] = [
  [eg('one'), RDF_TYPE, `<${OWL}FunctionalProperty>`],
  [eg('key'), RDF_TYPE, `<${OWL}InverseFunctionalProperty>`],
];
const OWN_RULE = '[(?x :twin ?y) -> (?x owl:sameAs ?y)]';
const isLiteral = (term: string) => term.startsWith('"');

/** The W3C's rules of equality and keys on every pair of facts, until nothing is new. */
function closure(asserted: Triple[]) {
  const facts = new Map(asserted.map((triple) => [triple.join(' '), triple]));
  const add = (...triple: [string, string, string]) => facts.set(triple.join(' '), triple);
  for (let size = -1; size !== facts.size;) {
    size = facts.size;
    for (const [x, p, y] of [...facts.values()]) {
      if (p === eg('twin')) add(x, SAME_AS, y);
      if (p === SAME_AS) add(y, p, x);
      for (const [s, q, o] of [...facts.values()]) {
        if (p === eg('one') && q === p && s === x) add(y, SAME_AS, o);
        if (p === eg('key') && q === p && o === y) add(x, SAME_AS, s);
        if (p !== SAME_AS) continue;
        if (s === x) add(y, q, o);
        if (o === x && (q === SAME_AS || !isLiteral(x) || !isLiteral(y))) add(s, q, y);
      }
    }
  }
  return [...facts.values()];
}

const comparable = (triples: Triple[]) =>
  triples
    .filter(([s, p, o]) => NODES.includes(s) && (p === SAME_AS ? s !== o : p.startsWith('<urn:example')))
    .map((triple) => triple.join(' '))
    .sort();

describe('going one link at a time', () => {
  it.each(seeds(12))(
    'gives what joining all equalities does, through changes of regime too, seed %i',
    (seed) => {
      const random = new Random(seed);
      const dataset = new Dataset();
      const { reasoner } = dataset;
      dataset.setRules(OWN_RULE);
      dataset.transact(() => KEYS.forEach((triple) => dataset.write(true, triple)));
      let asserted = new Map<string, Triple>();
      for (let step = 0; step < 30; step++) {
        const draft = new Map(asserted);
        const isOn = random.below(8) > 0;
        reasoner.begin();
        reasoner.setRegime(isOn ? 'owl-rl' : 'none');
        for (let edits = 1 + random.below(3); edits > 0; edits--) {
          const isAdded = random.below(10) >= draft.size;
          const predicate = random.pick([SAME_AS, ...['p', 'one', 'key', 'twin'].map(eg)]);
          const fresh: Triple = [random.pick(NODES), predicate, random.pick(OBJECTS)];
          const triple = isAdded ? fresh : random.pick([...draft.values()]);
          if (isAdded) draft.set(triple.join(' '), triple);
          else draft.delete(triple.join(' '));
          dataset.write(isAdded, triple);
        }
        reasoner.settle();
        if (isOn) expect(comparable(dataset.triples())).toEqual(comparable(closure([...draft.values()])));
        if (random.below(5) === 0) {
          reasoner.rollback();
        } else {
          reasoner.commit();
          asserted = draft;
        }
      }
      dataset.transact(() => {
        reasoner.setRegime('none');
        for (const triple of [...KEYS, ...asserted.values()]) dataset.write(false, triple);
      });
      expect(dataset.store.triples.rows.size).toBe(0);
    },
  );

  it('fires a few times for each fact of a large set, and proves with sameAs alone', () => {
    const size = 60;
    const dataset = new Dataset();
    dataset.transact(() => {
      dataset.reasoner.setRegime('owl-rl');
      for (let index = 1; index < size; index++)
        dataset.write(true, [eg(`n${index - 1}`), SAME_AS, eg(`n${index}`)]);
    });
    const firings = dataset.reasoner.ruleFirings().reduce((sum, { firings }) => sum + firings, 0);
    expect(firings).toBeLessThan(3 * size ** 2);
    expect(dataset.reasoner.explain(eg('n0'), SAME_AS, eg('n2'))).toMatchObject({
      proof: { rule: 'eq-trans', premises: [{ asserted: true }, { asserted: true }] },
    });
  });
});
