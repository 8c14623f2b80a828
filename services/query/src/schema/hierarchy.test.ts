import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Hierarchy } from './hierarchy.js';

const NAMES = ['a', 'b', 'c', 'd', 'e'].map((name) => `urn:${name}`);
const NODES = [...NAMES.map((name) => `<${name}>`), '_:x', '_:y'];
const node = fc.constantFrom(...NODES);

it('agrees with the definitions, applied to the transitive closure', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(node, node), { maxLength: 12 }), (edges) => {
      const closure = new Set([...edges, ...NODES.map((each) => [each, each])].map(String));
      for (const via of NODES)
        for (const from of NODES)
          for (const to of NODES)
            if (closure.has(`${from},${via}`) && closure.has(`${via},${to}`)) closure.add(`${from},${to}`);
      const within = (a, b) => closure.has(`<${a}>,<${b}>`);
      const below = (a, b) => within(a, b) && !within(b, a);
      const justBelow = (a, b) => below(a, b) && !NAMES.some((c) => below(a, c) && below(c, b));
      const roots = NAMES.filter((a) => !NAMES.some((b) => below(a, b)));
      const hierarchy = new Hierarchy(NODES, edges);
      expect(hierarchy.roots).toEqual(roots);
      for (const a of NAMES) {
        expect(hierarchy.relatives(`<${a}>`)).toEqual({
          parents: NAMES.filter((b) => justBelow(a, b)),
          children: NAMES.filter((b) => justBelow(b, a)),
          ancestors: NAMES.filter((b) => below(a, b)),
          descendants: NAMES.filter((b) => below(b, a)),
          equivalents: NAMES.filter((b) => a !== b && within(a, b) && within(b, a)),
          roots: roots.filter((b) => within(a, b)),
        });
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('takes a chain of any depth', () => {
  const edges = Array.from({ length: 20_000 }, (_, n) => [`<urn:${n}>`, `<urn:${n + 1}>`]);
  expect(new Hierarchy([], edges).relatives('<urn:0>').roots).toEqual(['urn:20000']);
});
