/** The table that the benchmark prints. To add a row, name two figures and how they should compare. */
import { figures, type Row } from './figures.js';
import { liveRows } from './live-rows.js';
import { meshRows } from './mesh-rows.js';
import { proportionRows } from './shapes/table.js';

function lubmRows(scale: number): Row[] {
  const [ours, jena, n3] = (['Corollary', 'Jena', 'N3.js'] as const).map((engine) =>
    figures(engine, 'closure', scale),
  );
  const gringo = figures('gringo', 'command', scale);
  const [owl, bulk, command] = ['owl', 'bulk', 'command'].map((scenario) =>
    figures('Corollary', scenario, scale),
  );
  const rows: Row[] = [
    { work: 'closure', ours: ours('closure'), against: jena('closure'), atMost: 1 / 12 },
    { work: 'closure', ours: ours('closure'), against: n3('closure'), atMost: 1 / 12 },
    { work: 'closure, first run', ours: ours('cold'), against: jena('cold') },
    { work: 'closure, first run', ours: ours('cold'), against: n3('cold') },
    {
      work: 'from file to closure',
      ours: command('file to closure'),
      against: gringo('file to closure'),
      atMost: scale >= 10 ? 1 : undefined,
    },
    { work: 'one delete', ours: ours('delete'), against: jena('delete'), atMost: 1 / 20 },
    { work: 'one add', ours: ours('add'), against: jena('add'), atMost: 1 / 20 },
    { work: 'store and reasoner', ours: ours('bytes a fact'), atMost: 100 },
    { work: 'with the dictionary', ours: ours('all bytes a fact'), atMost: 120 },
    { work: 'closure under owl-rl', ours: owl('closure'), against: ours('closure'), atMost: 2 },
    { work: 'one delete under owl-rl', ours: owl('delete') },
    { work: 'delete 1% of the data', ours: bulk('delete 1%'), against: bulk('closure'), atMost: 0.05 },
    {
      work: 'delete a subclass axiom, a fact that goes',
      ours: bulk('delete an axiom, a fact'),
      against: bulk('closure, a fact'),
    },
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

function growthRows(): Row[] {
  const [one, ten] = [1, 10].map((scale) => figures('Corollary', 'closure', scale));
  const [small, large] = [10, 100].map((scale) => figures('Corollary', 'growth', scale));
  return [
    { work: 'Growth from ×1 to ×10: one delete', ours: ten('delete'), against: one('delete'), atMost: 1.5 },
    { work: 'Growth from ×1 to ×10: one add', ours: ten('add'), against: one('add'), atMost: 1.5 },
    {
      work: 'Growth from ×10 to ×100: time a fact',
      ours: large('a fact'),
      against: small('a fact'),
      atMost: 1.5,
    },
    {
      work: 'Growth from ×10 to ×100: memory',
      ours: large('bytes a fact'),
      against: small('bytes a fact'),
      atMost: 1.5,
    },
    { work: 'Growth from ×10 to ×100: the 14 queries', ours: large('queries'), against: small('queries') },
  ];
}

function shapeRows(work: string, scenario: string, scale: number): Row[] {
  const ours = figures('Corollary', scenario, scale);
  return ['closure', 'delete', 'add'].map((samples) => ({
    work: `${work}: ${samples}`,
    ours: ours(samples),
  }));
}

/** @param isFull Adds LUBM ×10, on which the peers take minutes, and ×100. */
export function rows(isFull: boolean): Row[] {
  const [taxonomy, n3Taxonomy] = (['Corollary', 'N3.js'] as const).map((engine) =>
    figures(engine, 'taxonomy', 100_000),
  );
  return [
    ...lubmRows(1),
    ...(isFull ? [...lubmRows(10), ...growthRows()] : []),
    { work: 'Deep Taxonomy: closure', ours: taxonomy('closure'), against: n3Taxonomy('closure'), atMost: 1 },
    { work: 'Deep Taxonomy: explain the top', ours: taxonomy('explain') },
    { work: 'Deep Taxonomy: delete the root', ours: taxonomy('delete') },
    ...shapeRows('Brick with Soda Hall', 'brick', 1),
    ...shapeRows('Reachability, 1,000 nodes', 'reachability', 1000),
    ...shapeRows('sameAs clique of 500', 'clique', 500),
    ...shapeRows('Negation and sums, 50,000 orders', 'shop', 50_000),
    ...proportionRows(isFull ? 10 : 1),
    ...meshRows(isFull ? 10 : 1),
    ...liveRows(isFull ? 10 : 1),
  ];
}
