/** `npm run bench:recovery`: how long a restart and a failover take. docs/durability.md has the method. */
import { jetstream } from '@nats-io/jetstream';
import { lubmBytes, lubmRules } from './data.js';
import { quantile } from './measurement.js';
import { send, Servers } from './mesh.js';
import { smallTriple } from './small-writes.js';

const HISTORIES = [5000, 50_000];
const BATCH = 250;
const RUNS = 3;

/** Prints the median of the seconds that `work` takes, and gives it. */
async function report(name: string, prepare: () => Promise<() => Promise<unknown>>): Promise<number> {
  const samples: number[] = [];
  while (samples.length < RUNS) {
    const work = await prepare();
    const start = performance.now();
    await work();
    samples.push((performance.now() - start) / 1000);
  }
  const [low, median, high] = [0, 0.5, 1].map((share) => quantile(samples, share));
  console.log(`${name}: ${median.toFixed(2)} s (${low.toFixed(2)}–${high.toFixed(2)})`);
  return median;
}

async function createDataset(ingest: string): Promise<{ url: string; write: () => Promise<string> }> {
  const url = `${ingest}/bench`;
  await send(`${ingest}/$/datasets`, 'application/json', '{"name": "bench"}');
  await send(`${url}/rules/lubm`, 'text/plain', lubmRules(), 'PUT');
  await send(`${url}/data`, 'application/n-triples', lubmBytes(1));
  return { url, write: () => send(`${url}/patch`, 'application/json', '{}') };
}

await Servers.during(async (servers) => {
  const { nats, ingest, query, reasoner } = await servers.mesh();
  const { url, write } = await createDataset(ingest);
  const count = (): Promise<string> =>
    send(`${url}/sparql?output=csv`, 'application/sparql-query', 'SELECT (COUNT(*) AS ?n) { ?s ?p ?o }');
  const closure = await count();
  const client = jetstream(nats);
  const medians: number[] = [];
  let written = 0;
  for (const history of HISTORIES) {
    for (; written < history; written += BATCH) {
      const patches = Array.from(
        { length: BATCH },
        (_, at) => `${at % 2 ? 'D' : 'A'} ${smallTriple(written + (at >> 1))}`,
      );
      await Promise.all(patches.map((patch) => client.publish('corollary.write.bench', patch)));
      await write();
    }
    const restart = async (): Promise<void> => {
      await Promise.all([servers.restart(reasoner), servers.restart(query)]);
      await write();
      if ((await count()) !== closure) throw new Error('The closure changed.');
    };
    medians.push(await report(`Restart after ${history} writes`, () => Promise.resolve(restart)));
  }
  console.log(`Ten times the history takes ${(medians[1] / medians[0]).toFixed(2)} times as long.`);
});

await Servers.during(async (servers) => {
  const { nats, ingest, reasoner } = await servers.mesh();
  const reasoners = [reasoner, await servers.service('reasoner', nats)];
  const { write } = await createDataset(ingest);
  const leads = async (url: string): Promise<boolean> =>
    (await send(`${url}/$/metrics`)).includes('corollary_leader{');
  const leader = (await leads(reasoners[0])) ? reasoners[0] : reasoners[1];
  for (const [name, signal] of [
    ['a crash', 'SIGKILL'],
    ['a graceful stop', 'SIGTERM'],
  ] as const) {
    await report(`Failover after ${name}`, async () => {
      await servers.restart(leader);
      while (!(await leads(leader))) await write();
      return async () => {
        await servers.end(leader, signal);
        await write();
      };
    });
  }
});
