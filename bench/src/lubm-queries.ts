import { readFileSync } from 'node:fs';
import { sharedPath } from './data.js';
import { fingerprint, type Recorder, type Triple } from './measurement.js';

export const QUERY_NAMES = Array.from({ length: 14 }, (_, index) => `q${index + 1}`);

/** How often each query is timed, for each of the benchmark's runs. As many rounds warm up. */
const ROUNDS = 3;

export const queryText = (name: string): string =>
  readFileSync(sharedPath(`suites/lubm/queries/${name}.rq`), 'utf8');

let reference: Record<string, number> | undefined;

/** How many rows a query has on LUBM ×1. */
export function expectedRows(name: string): number {
  reference ??= JSON.parse(readFileSync(sharedPath('suites/lubm/expected.json'), 'utf8')) as Record<
    string,
    number
  >;
  return reference[name];
}

type Row = Record<string, { value: string }>;

export function rowsOf(json: string): Row[] {
  return (JSON.parse(json) as { results: { bindings: Row[] } }).results.bindings;
}

/** Times each query from its text to its results as JSON text. No text comes twice, so no cache helps. */
export async function timeQueries(
  recorder: Recorder,
  runs: number,
  answer: (query: string) => Promise<string> | string,
): Promise<void> {
  const found: Triple[] = [];
  for (let round = 0; round < ROUNDS * (runs + 1); round++) {
    let logSum = 0;
    for (const name of QUERY_NAMES) {
      const [query, start] = [`${queryText(name)}\n# ${round}`, performance.now()];
      const json = await answer(query);
      const time = performance.now() - start;
      logSum += Math.log(time);
      if (round >= ROUNDS) recorder.record(name, time);
      for (const row of round === 0 ? rowsOf(json) : []) {
        const variables = Object.keys(row).sort();
        found.push([name, variables.join(), variables.map((variable) => row[variable].value).join()]);
      }
    }
    if (round >= ROUNDS) recorder.record('geometric mean', Math.exp(logSum / QUERY_NAMES.length));
  }
  recorder.answers.closure = fingerprint(found).replace('triples', 'rows');
}
