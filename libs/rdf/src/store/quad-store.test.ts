import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DEFAULT_GRAPH, INFERRED_GRAPH, NO_TERM } from './dictionary.js';
import { Scope } from './quad-cursor.js';
import { QuadStore } from './quad-store.js';

const INFERRED = '<urn:corollary:inferred>';
const node = fc.constantFrom('<urn:a>', '<urn:b>', '<urn:c>');
const graph = fc.constantFrom('', '', '<urn:g>', '<urn:h>', '<urn:a>', INFERRED);
const quad = fc.tuple(node, node, node, graph);
const maybeNode = fc.option(node, { nil: undefined, freq: 2 });
const selector = fc.oneof(graph, fc.constantFrom(...Object.values(Scope)));
const pattern = fc.tuple(maybeNode, maybeNode, maybeNode, selector);

const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ add: quad }) },
  { weight: 5, arbitrary: fc.record({ delete: fc.nat() }) },
  { weight: 4, arbitrary: fc.record({ end: fc.constantFrom('commit', 'commit', 'rollback') }) },
  { weight: 2, arbitrary: fc.record({ read: pattern }) },
  fc.record({ advance: fc.nat() }),
  fc.record({ clear: graph }),
  fc.record({ union: fc.constantFrom(true, false, ['urn:g'], ['urn:h', 'urn:a']) }),
);

/** What a pattern matches in a plain set of quads. */
function matches({ quads, union }, [subject, predicate, object, wanted]) {
  const isNamed = (name) => name !== '' && name !== INFERRED;
  const isInput = (name) =>
    name === '' || (isNamed(name) && (Array.isArray(union) ? union.includes(name.slice(1, -1)) : union));
  const isSelected = {
    [Scope.Entailed]: (name) => isInput(name) || name === INFERRED,
    [Scope.Asserted]: isInput,
    [Scope.NamedUnion]: isNamed,
    [Scope.EachNamed]: isNamed,
  }[wanted];
  const found = [...quads]
    .map((line) => line.split(' '))
    .filter((terms) => [subject, predicate, object].every((term, at) => !term || term === terms[at]))
    .filter((terms) => (isSelected ? isSelected(terms[3]) : terms[3] === wanted))
    .map((terms) => terms.slice(0, wanted === Scope.EachNamed ? 4 : 3).join(' '));
  return [...new Set(found)].sort();
}

/** A cursor that can be read a step at a time, with commits in between. */
function startReading(view, wanted, expected) {
  const { dictionary } = view;
  const ids = wanted.map((term) => (typeof term === 'string' ? dictionary.intern(term) : (term ?? NO_TERM)));
  const retained = ids.filter((id) => id > 0);
  retained.forEach((id) => dictionary.retain(id));
  const cursor = view.cursor();
  cursor.open(...ids);
  const seen = [];
  const advance = () => {
    if (!cursor.next()) return false;
    const { subject, predicate, object, graph } = cursor;
    expect(view.has(subject, predicate, object, graph)).toBe(true);
    const terms = [subject, predicate, object, ...(wanted[3] === Scope.EachNamed ? [graph] : [])];
    seen.push(terms.map((id) => dictionary.text(id)).join(' '));
    return true;
  };
  const finish = () => {
    while (advance());
    expect(seen.sort()).toEqual(expected);
    retained.forEach((id) => dictionary.release(id));
    view.release?.();
  };
  return { advance, finish };
}

describe('QuadStore', () => {
  it('agrees with a plain set of quads, for readers of any version', () => {
    const history = fc.array(step, { maxLength: 120, size: 'max' });
    const property = fc.property(history, (steps) => {
      const store = new QuadStore();
      const ids = (terms) => terms.map((term) => store.dictionary.intern(term));
      let committed = { quads: new Set<string>(), union: true };
      let open = structuredClone(committed);
      const readers = [];
      for (const action of steps) {
        if ('add' in action) {
          expect(store.add(...ids(action.add))).toBe(!open.quads.has(action.add.join(' ')));
          open.quads.add(action.add.join(' '));
        } else if ('delete' in action) {
          const line = [...open.quads][action.delete % open.quads.size] ?? '<urn:a> <urn:a> <urn:a> <urn:g>';
          expect(store.delete(...ids(line.split(' ')))).toBe(open.quads.delete(line));
        } else if ('clear' in action) {
          store.clear(store.dictionary.intern(action.clear));
          for (const line of open.quads) if (line.split(' ')[3] === action.clear) open.quads.delete(line);
        } else if ('union' in action) {
          store.setUnion((open.union = action.union));
        } else if ('read' in action) {
          startReading(store.current, action.read, matches(open, action.read)).finish();
          readers.push(startReading(store.snapshot(), action.read, matches(committed, action.read)));
        } else if ('advance' in action) {
          const at = action.advance % readers.length;
          if (readers[at]?.advance() === false) readers.splice(at, 1)[0].finish();
        } else {
          const reported = [];
          store.changes((added, ...terms) =>
            reported.push((added ? '+' : '-') + terms.map((id) => store.dictionary.text(id)).join(' ')),
          );
          const added = [...open.quads].filter((line) => !committed.quads.has(line));
          const removed = [...committed.quads].filter((line) => !open.quads.has(line));
          expect(reported.sort()).toEqual(
            [...added.map((l) => `+${l}`), ...removed.map((l) => `-${l}`)].sort(),
          );
          store[action.end]();
          if (action.end === 'commit') committed = open;
          open = structuredClone(committed);
        }
      }
      readers.forEach((reader) => reader.finish());

      store.setUnion(true);
      for (const name of [DEFAULT_GRAPH, INFERRED_GRAPH, ...store.current.namedGraphs()]) store.clear(name);
      store.commit();
      expect([store.triples.rows.size, store.memberships.size]).toEqual([0, 0]);
      expect(store.dictionary.size).toBe(new QuadStore().dictionary.size);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  it('keeps its memory flat under adds and deletes of ever new terms, with readers overlapping', () => {
    const store = new QuadStore();
    const { dictionary } = store;
    let reader = store.snapshot();
    const churn = (from, to) => {
      for (let index = from; index < to; index++) {
        const terms = ['s', 'p', 'o', 'g'].map((name) => dictionary.intern(`<urn:${name}${index}>`));
        store.add(...terms);
        store.commit();
        const successor = store.snapshot();
        reader.release();
        reader = successor;
        store.delete(...terms);
        store.commit();
      }
      return store.byteSize + dictionary.byteSize;
    };
    const early = churn(0, 10_000);
    expect(churn(10_000, 100_000)).toBeLessThan(early + 100_000);
  });
});
