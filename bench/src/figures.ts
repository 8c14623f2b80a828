/** What a row of the benchmark's table is made of. */
import type { EngineName, Job } from './runner.js';

export interface Figure extends Job {
  /** The name of its samples in the job's measurement. */
  readonly samples: string;
  /** What to call it in the table, if not by its samples. */
  readonly label?: string;
}

export interface Row {
  readonly work: string;
  readonly ours: Figure;
  /** A peer on the same work, whose closure must be ours, or another figure of ours. */
  readonly against?: Figure;
  /** The most that `ours` may be: as a share of `against`, or else in its own unit. */
  readonly atMost?: number;
  /** A time of ours below this many milliseconds meets the target, whatever the ratio. */
  readonly levelBelow?: number;
}

export function figures(engine: EngineName, scenario: string, scale: number): (samples: string) => Figure {
  return (samples) => ({ engine, scenario, scale, samples });
}
