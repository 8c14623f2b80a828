import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Store } from 'oxigraph';
import { parse, projectRoot } from './data.js';
import { timeQueries } from './lubm-queries.js';
import { fingerprint, type Scenario } from './measurement.js';

const format = 'application/n-triples';

/** Made in another process, so that it does not count towards Oxigraph's peak memory. */
function readyClosure(scale: number): Buffer {
  const script = join(projectRoot, 'bench/dist/print-closure.js');
  return execFileSync(process.execPath, ['--max-old-space-size=8192', script, String(scale)], {
    maxBuffer: Infinity,
  });
}

function load(closure: Buffer): Store {
  const store = new Store();
  store.load(closure, { format, no_transaction: true });
  return store;
}

export const OXIGRAPH_SCENARIOS: Record<string, Scenario> = {
  async queries(recorder, { runs, scale }) {
    const store = load(readyClosure(scale));
    await timeQueries(recorder, runs, (query) => store.query(query, { results_format: 'json' }) as string);
  },

  async load(recorder, { runs, scale }) {
    const closure = readyClosure(scale);
    for (let run = 0; run <= runs; run++) {
      const store = recorder.time(run === 0 ? 'warm-up' : 'load', () => load(closure));
      if (run === runs) {
        const dump = Buffer.from(store.dump({ format: 'application/n-quads' }));
        recorder.answers.closure = fingerprint(await parse(dump, 'ntriples'));
      }
      // WebAssembly has 4 GB, which the collector knows nothing of.
      (store as Store & { free(): void }).free();
    }
  },
};
