import fc from 'fast-check';
import { quadLine } from '#rdf';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { expect, it } from 'vitest';
import { graphDifference } from './graph-difference.js';

const graph = (mark: string) => {
  const node = fc.constantFrom('<urn:a>', '<urn:b>', ...[1, 2, 3, 4].map((n) => `_:${mark}${n}`));
  return fc.uniqueArray(fc.tuple(node, fc.constantFrom('<urn:p>', '<urn:q>'), node, fc.constant('')), {
    selector: quadLine,
  });
};
const parse = (lines: Iterable<string>) => new Parser().parse([...lines].join('\n'));

it('turns any graph into one that is isomorphic to the wanted one', () => {
  fc.assert(
    fc.property(graph('old'), graph('new'), (before, after) => {
      const { added, removed } = graphDifference(before, after);
      const lines = new Set(before.map(quadLine));
      for (const triple of removed) expect(lines.delete(quadLine(triple))).toBe(true);
      for (const triple of added) lines.add(quadLine(triple));
      expect(isomorphic(parse(lines), parse(after.map(quadLine)))).toBe(true);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it('finds no difference between trees with other labels, in any order', () => {
  const edges = fc.array(fc.tuple(fc.nat(), fc.constantFrom('<urn:p>', '<urn:q>')), {
    maxLength: 25,
    size: 'max',
  });
  fc.assert(
    fc.property(edges, (tree) => {
      const triples = (mark: string) =>
        tree.map(([parent, predicate], index) => {
          const above = parent % (index + 1);
          return [above === 0 ? '<urn:a>' : `_:${mark}${above}`, predicate, `_:${mark}${index + 1}`, ''];
        });
      expect(graphDifference(triples('old'), triples('new').reverse())).toEqual({ added: [], removed: [] });
    }),
    { seed: 1, numRuns: 300 },
  );
});
