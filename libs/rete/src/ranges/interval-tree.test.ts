import { describe, expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { IntervalTree, type Place } from './interval-tree.js';

describe('an interval tree', () => {
  it.each(seeds(3))('finds what a filter finds, seed %i', (seed) => {
    const random = new Random(seed);
    const tree = new IntervalTree(1);
    const model = new Map<number, Place>();
    const bound = () => (random.below(12) === 0 ? random.pick([-Infinity, Infinity]) : random.below(40));
    const place = (): Place => ({ key: random.below(3) - 1, low: bound(), high: bound() });
    for (let step = 0; step < 1000; step++) {
      const id = random.below(300);
      if (model.has(id)) tree.delete(model.get(id)!, [id]);
      if (!model.delete(id)) tree.add(model.set(id, place()).get(id)!, [id]);
      const [sought, found] = [place(), [] as number[]];
      const overlapping = [...model].filter(
        ([, { key, low, high }]) => key === sought.key && low <= sought.high && high >= sought.low,
      );
      expect(tree.find(sought, [], 5)).toBe(overlapping.length <= 5);
      tree.find(sought, found, Infinity);
      expect(found.map((entry) => tree.payload(entry, 0)).sort()).toEqual(
        overlapping.map(([each]) => each).sort(),
      );
    }
  });
});
