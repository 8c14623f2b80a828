/** The table that the benchmark prints. To add a row, name two figures and how they should compare. */
import { meshRows } from './mesh-rows.js';
import type { EngineName, Job } from './runner.js';

export interface Figure extends Job {
  /** The name of its samples in the job's measurement. */
  readonly samples: string;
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

function figures(engine: EngineName, scenario: string, scale: number): (samples: string) => Figure {
  return (samples) => ({ engine, scenario, scale, samples });
}

function lubmRows(scale: number): Row[] {
  const [ours, jena, n3] = (['Corollary', 'Jena', 'N3.js'] as const).map((engine) =>
    figures(engine, 'closure', scale),
  );
  const [owl, bulk] = ['owl', 'bulk'].map((scenario) => figures('Corollary', scenario, scale));
  const rows: Row[] = [
    { work: 'closure', ours: ours('closure'), against: jena('closure'), atMost: 1 / 12 },
    { work: 'closure', ours: ours('closure'), against: n3('closure'), atMost: 1 / 12 },
    { work: 'closure, first run', ours: ours('cold'), against: jena('cold') },
    { work: 'closure, first run', ours: ours('cold'), against: n3('cold') },
    { work: 'one delete', ours: ours('delete'), against: jena('delete'), atMost: 1 / 20 },
    { work: 'one add', ours: ours('add'), against: jena('add'), atMost: 1 / 20 },
    { work: 'store and reasoner', ours: ours('bytes a fact'), atMost: 100 },
    { work: 'dictionary', ours: ours('dictionary bytes a fact') },
    { work: 'closure under owl-rl', ours: owl('closure'), against: ours('closure'), atMost: 2 },
    { work: 'one delete under owl-rl', ours: owl('delete') },
    { work: 'delete 1% of the data', ours: bulk('delete 1%'), against: bulk('closure'), atMost: 0.05 },
    { work: 'delete a subclass axiom', ours: bulk('delete an axiom'), against: bulk('closure') },
    { work: 'delete everything', ours: bulk('delete everything'), against: bulk('closure'), atMost: 2 },
    { work: 'add a selective rule', ours: bulk('add a rule'), against: bulk('closure'), atMost: 0.05 },
    {
      work: 'one add beside 1,000 idle rules',
      ours: bulk('add beside idle rules'),
      against: bulk('add'),
      atMost: 1.1,
    },
  ];
  return rows.map((row) => ({ ...row, work: `LUBM ×${scale}: ${row.work}` }));
}

function shapeRows(work: string, scenario: string, scale: number): Row[] {
  const ours = figures('Corollary', scenario, scale);
  return ['closure', 'delete', 'add'].map((samples) => ({
    work: `${work}: ${samples}`,
    ours: ours(samples),
  }));
}

/** @param isFull Adds LUBM ×10, on which the peers take minutes. */
export function rows(isFull: boolean): Row[] {
  const [small, large] = [1, 10].map((scale) => figures('Corollary', 'closure', scale));
  const [taxonomy, n3Taxonomy] = (['Corollary', 'N3.js'] as const).map((engine) =>
    figures(engine, 'taxonomy', 100_000),
  );
  const growth = {
    work: 'LUBM ×10: one delete, against ×1',
    ours: large('delete'),
    against: small('delete'),
    atMost: 1.5,
  };
  return [
    ...lubmRows(1),
    ...(isFull ? [...lubmRows(10), growth] : []),
    { work: 'Deep Taxonomy: closure', ours: taxonomy('closure'), against: n3Taxonomy('closure'), atMost: 1 },
    { work: 'Deep Taxonomy: explain the top', ours: taxonomy('explain') },
    { work: 'Deep Taxonomy: delete the root', ours: taxonomy('delete') },
    ...shapeRows('Brick with Soda Hall', 'brick', 1),
    ...shapeRows('Reachability, 1,000 nodes', 'reachability', 1000),
    ...shapeRows('sameAs clique of 100', 'clique', 100),
    ...shapeRows('Negation and sums, 50,000 orders', 'shop', 50_000),
    ...meshRows(isFull ? 10 : 1),
  ];
}
