/** The rows for queries and for the mesh. */
import { QUERY_NAMES } from './lubm-queries.js';
import type { Figure, Row } from './rows.js';
import type { EngineName } from './runner.js';

const FLOOD_WRITES = 3000;
const WRITES_IN_TURN = 500;

function figure(engine: EngineName, scenario: string, scale: number, samples = 'a write'): Figure {
  return { engine, scenario, scale, samples };
}

/** @param scale How many copies of LUBM(1) are queried and loaded. */
export function meshRows(scale: number): Row[] {
  const beside = (scenario: string, samples: string): Pick<Row, 'ours' | 'against'> => ({
    ours: figure('Corollary', scenario, scale, samples),
    against: figure('Oxigraph', scenario, scale, samples),
  });
  return [
    ...QUERY_NAMES.map((name) => ({
      work: `Queries on LUBM ×${scale}: ${name}`,
      ...beside('queries', name),
      atMost: 1,
      levelBelow: 1,
    })),
    {
      work: `Queries on LUBM ×${scale}: geometric mean`,
      ...beside('queries', 'geometric mean'),
      atMost: 1 / 5,
    },
    ...['NATS', 'HTTP'].map((way) => ({
      work: `Mesh: a small write over ${way}, 256 in flight`,
      ours: figure('Corollary', `flood over ${way}`, FLOOD_WRITES),
      against: figure('JetStream', 'flood', FLOOD_WRITES),
      atMost: 3,
    })),
    {
      work: 'Mesh: one write until a query sees it',
      ours: figure('Corollary', 'latency', WRITES_IN_TURN),
      against: figure('JetStream', 'latency', WRITES_IN_TURN),
      atMost: 5,
    },
    { work: `Mesh: LUBM ×${scale} over HTTP until queryable`, ...beside('load', 'load'), atMost: 1 },
    {
      work: `Mesh: a replica of LUBM ×${scale}, dictionary included`,
      ours: figure('Corollary', 'load', scale, 'bytes a fact'),
      atMost: scale >= 10 ? 120 : undefined,
    },
    ...['queries a second', 'updates a second', '99th percentile'].map((samples) => ({
      work: `Mesh: 8 query and 2 update workers, ${samples}`,
      ours: figure('Corollary', 'mixed', 1, samples),
    })),
  ];
}
