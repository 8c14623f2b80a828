/** The rows for live queries. */
import { figures, type Row } from './figures.js';

const LIVE_QUERIES = 1000;

/** @param scale How many copies of LUBM(1) query 9 runs on. */
export function liveRows(scale: number): Row[] {
  const untouched = figures('Corollary', 'live untouched', LIVE_QUERIES);
  const query9 = figures('Corollary', 'live query 9', scale);
  return [
    {
      work: 'Live: a write until a query sees it, past 1,000 live queries',
      ours: untouched('with subscribers'),
      against: untouched('with none'),
      atMost: 1.5,
    },
    {
      work: `Live: a delta for query 9 on LUBM ×${scale}`,
      ours: query9('delta'),
      against: query9('running it again'),
      atMost: scale >= 10 ? 1 / 100 : undefined,
    },
  ];
}
