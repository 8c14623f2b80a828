import { describe, expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { combine, NEVER, valueAt, withStep } from './timeline.js';

function randomTimeline(random: Random) {
  let timeline = NEVER;
  for (let left = random.below(6); left > 0; left--)
    timeline = withStep(timeline, random.below(20), random.below(4)).steps;
  return timeline;
}

describe.each(seeds(3))('timelines, seed %i', (seed) => {
  it('take a step for its span of rounds, and keep none that changes nothing', () => {
    const random = new Random(seed);
    for (let trial = 0; trial < 200; trial++) {
      const [before, round, value] = [randomTimeline(random), random.below(20), random.below(4)];
      const { steps, span } = withStep(before, round, value);
      expect(valueAt(steps, round)).toBe(value);
      expect(steps).toEqual(combine(before, span, (own, isInSpan) => (isInSpan ? value : own)));
    }
  });
});
