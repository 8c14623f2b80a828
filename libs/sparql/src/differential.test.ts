import { Store, type Term } from 'oxigraph';
import { describe, expect, it } from 'vitest';
import { quadLine, termText, type TextQuad } from '#rdf';
import type { SelectResult } from './index.js';
import { RandomQueries } from './testing/random-queries.js';
import { seeds } from './testing/random.js';
import { flatten, quadsOf, run, short, storeOf, update } from './testing/stores.js';

const QUERIES_A_SEED = 25;

function oxigraphOf(quads: TextQuad[]) {
  const store = new Store();
  store.load(quads.map(quadLine).join('\n'), { format: 'application/n-quads' });
  return store;
}

/** Oxigraph writes a whole decimal without its point. */
const line = (bindings: [string, string][]) =>
  short(
    bindings
      .map((binding) => binding.join('='))
      .sort()
      .join(' '),
  ).replaceAll('.0"^^', '"^^');

describe('beside Oxigraph, on random data', () => {
  it.each(seeds(40))('gives the same results for seed %i', async (seed) => {
    const random = new RandomQueries(seed);
    const quads = random.data();
    const [ours, theirs] = [storeOf(quads), oxigraphOf(quads)];
    let answered = 0;
    for (let count = 0; count < QUERIES_A_SEED; count++) {
      const query = random.query();
      const { variables, rows } = run(ours, query) as SelectResult;
      const actual = (await flatten(rows)).map((row) =>
        line(row.flatMap((term, column) => (term ? [[variables[column], term]] : []))),
      );
      const expected = (theirs.query(query) as Map<string, Term>[]).map((solution) =>
        line([...solution].map(([name, term]) => [name, termText(term)])),
      );
      expect(actual.sort(), query).toEqual(expected.sort());
      if (actual.length > 0) answered++;
    }
    expect(answered).toBeGreaterThan(QUERIES_A_SEED / 10);

    const change = random.update();
    theirs.update(change);
    const changed = quadsOf(await update(ours, change));
    const expected = theirs
      .match()
      .map((quad) => [quad.subject, quad.predicate, quad.object, quad.graph].map(termText));
    expect(changed.map(String).sort(), change).toEqual(expected.map(String).sort());
  });
});
