/** The rows for queries and for the mesh. */
import { figures, type Row } from './figures.js';
import { QUERY_NAMES } from './lubm-queries.js';

const FLOOD_WRITES = 3000;
const WRITES_IN_TURN = 500;

/** @param scale How many copies of LUBM(1) are queried and loaded. */
export function meshRows(scale: number): Row[] {
  const beside = (scenario: string, samples: string): Pick<Row, 'ours' | 'against'> => ({
    ours: figures('Corollary', scenario, scale)(samples),
    against: figures('Oxigraph', scenario, scale)(samples),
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
      ours: figures('Corollary', `flood over ${way}`, FLOOD_WRITES)('a write'),
      against: figures('JetStream', 'flood', FLOOD_WRITES)('a write'),
      atMost: 3,
    })),
    {
      work: 'Mesh: one write until a query sees it',
      ours: figures('Corollary', 'latency', WRITES_IN_TURN)('a write'),
      against: figures('JetStream', 'latency', WRITES_IN_TURN)('a write'),
      atMost: 5,
    },
    { work: `Mesh: LUBM ×${scale} over HTTP until queryable`, ...beside('load', 'load'), atMost: 1 },
    {
      work: `Mesh: a replica of LUBM ×${scale}, dictionary included`,
      ours: figures('Corollary', 'load', scale)('bytes a fact'),
      atMost: scale >= 10 ? 120 : undefined,
    },
    ...['queries a second', 'updates a second', '99th percentile'].map((samples) => ({
      work: `Mesh: 8 query and 2 update workers, ${samples}`,
      ours: figures('Corollary', 'mixed', 1)(samples),
    })),
  ];
}
