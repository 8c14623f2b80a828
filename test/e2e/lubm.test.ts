import { createReadStream, readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { runCommand } from '../support/command.js';
import { it } from '../support/fixtures.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';

const read = (...path) => readFileSync(sharedPath(...path), 'utf8');
const lines = (text) => text.split(/\r?\n/).filter(Boolean);
const FILES = ['univ-bench.nt', 'university0.nt.gz'].map((name) => sharedPath('suites/lubm', name));

async function load(dataset) {
  for (const file of FILES)
    await dataset.send('POST', '/data', createReadStream(file), { type: 'application/n-triples' });
}

describe.runIf(hasSharedData)('LUBM', () => {
  it('closes, answers the 14 queries, and stays exact under deletes, with the rules first', async ({
    dataset,
  }) => {
    await dataset.putRules(read('peers/lubm.rules'));
    await load(dataset);
    expect(await dataset.count()).toBe(149_461);

    for (let number = 1; number <= 14; number++) {
      const [header, ...expected] = lines(read(`suites/lubm/answers/answers_query${number}.csv`));
      const { json } = await dataset.send('POST', '/sparql', read(`suites/lubm/queries/q${number}.rq`), {
        type: 'application/sparql-query',
      });
      const rows = json.results.bindings.map((row) =>
        header
          .split(',')
          .map((name) => row[name].value)
          .join(','),
      );
      expect({ number, rows: rows.sort() }).toEqual({ number, rows: expected.sort() });
    }

    const deletes = lines(read('peers/lubm-deletes.nt'));
    for (const triple of deletes) await dataset.send('POST', '/patch', `D ${triple}`);
    expect(await dataset.count()).toBe(149_352);
    for (const triple of deletes) await dataset.send('POST', '/patch', `A ${triple}`);
    expect(await dataset.count()).toBe(149_461);
  });

  it('closes to the same triples with the rules last, and with corollary reason', async ({ dataset }) => {
    await load(dataset);
    await dataset.putRules(read('peers/lubm.rules'));
    const served = await dataset.send('GET', '/data?default&infer=true&output=nt');
    const printed = await runCommand(['reason', ...FILES, '--rules', sharedPath('peers/lubm.rules')]);

    // Each gives its own prefix to the file's blank node labels.
    const closure = (text) => lines(text.replace(/_:[a-z0-9]+_/g, '_:')).sort();
    expect(closure(served.text)).toHaveLength(149_461);
    expect(closure(printed.stdout).join('\n') === closure(served.text).join('\n')).toBe(true);
  });
});
