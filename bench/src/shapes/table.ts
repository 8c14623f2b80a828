/** The shapes of change. Each must cost at most twice as much at ten times the size. To add some, add a group. */
import { figures, type Row } from '../figures.js';
import type { Scenario } from '../measurement.js';
import { CLOCK_SHAPES } from './clock-shapes.js';
import { CLOSURE_SHAPES } from './closure-shapes.js';
import { measureShape, samplesOf, sizesOf } from './measure.js';
import { AGGREGATE_SHAPES, ROUNDS_SHAPES } from './rounds-shapes.js';
import type { Shape } from './shape.js';
import { VALUE_SHAPES } from './value-shapes.js';

/** A group runs in one process. */
const GROUPS: Record<string, readonly Shape[]> = {
  clock: CLOCK_SHAPES,
  values: VALUE_SHAPES,
  closure: CLOSURE_SHAPES,
  aggregates: AGGREGATE_SHAPES,
  rounds: ROUNDS_SHAPES,
};

export const SHAPE_SCENARIOS: Record<string, Scenario> = Object.fromEntries(
  Object.entries(GROUPS).map(([group, shapes]): [string, Scenario] => [
    `shapes of ${group}`,
    (recorder, { scale }) => {
      for (const shape of shapes) measureShape(recorder, shape, scale);
    },
  ]),
);

export function proportionRows(scale: number): Row[] {
  return Object.entries(GROUPS).flatMap(([group, shapes]) =>
    shapes.map((shape) => {
      const figure = figures('Corollary', `shapes of ${group}`, scale);
      const [small, large] = sizesOf(shape, scale);
      const unit = shape.alters === 'grows' ? ', a deduction' : '';
      return {
        work: `Shapes of ${group}: ${shape.name}${unit}, at ${large.toLocaleString('en')}`,
        ours: figure(samplesOf(shape, large)),
        against: { ...figure(samplesOf(shape, small)), label: 'a tenth' },
        atMost: 2,
      };
    }),
  );
}
