/** Corollary's queries in process, and its services over HTTP and NATS. */
import { jetstream } from '@nats-io/jetstream';
import { eg, lubm, lubmBytes, lubmRules, parse, ub } from './data.js';
import { Engine } from './engine.js';
import { expectedRows, QUERY_NAMES, queryText, rowsOf, timeQueries } from './lubm-queries.js';
import { fingerprint, quantile, type Recorder, type Scenario } from './measurement.js';
import { send, Servers } from './mesh.js';
import { smallPatch, smallTriple, timeFlood, timeInTurn } from './small-writes.js';

const NAME = 'bench';
const [QUERY_WORKERS, UPDATE_WORKERS, MIXED_RUN_MS] = [8, 2, 3000];

type Mesh = Awaited<ReturnType<Servers['mesh']>>;

/** Makes the dataset, with `lubm.rules` and the ontology or more of LUBM, and gives its URL. */
async function createDataset({ ingest }: Mesh, copies?: number): Promise<string> {
  const url = `${ingest}/${NAME}`;
  await send(`${ingest}/$/datasets`, 'application/json', JSON.stringify({ name: NAME }));
  await send(`${url}/rules/lubm`, 'text/plain', lubmRules(), 'PUT');
  if (copies !== undefined) await upload(url, lubmBytes(copies));
  return url;
}

const upload = (url: string, data: Buffer): Promise<string> =>
  send(`${url}/data`, 'application/n-triples', data);
const query = (url: string, text: string): Promise<string> =>
  send(`${url}/sparql`, 'application/sparql-query', text);
const patch = (url: string, index: number): Promise<string> =>
  send(`${url}/patch`, 'application/rdf-patch', smallPatch(index));

/** Counts the small writes by their deductions. */
async function countWrites(url: string): Promise<number> {
  const pattern = `?x a ${ub('Book')}, ${ub('Publication')}`;
  return Number(rowsOf(await query(url, `SELECT (COUNT(*) AS ?count) { ${pattern} }`))[0].count.value);
}

function withSmallWrites(
  recorder: Recorder,
  work: (url: string, mesh: Mesh) => Promise<number>,
): Promise<void> {
  return Servers.during(async (servers) => {
    const mesh = await servers.mesh();
    const url = await createDataset(mesh, 0);
    await work(url, mesh);
    recorder.answers.closure = `${await countWrites(url)} writes`;
  }, recorder);
}

/** Gives a function that publishes a write, and resolves when its outcome has come from the log. */
async function natsWriter({ nats }: Mesh): Promise<(index: number) => Promise<unknown>> {
  const client = jetstream(nats, { timeout: 60_000 });
  const waiting = new Map<string | undefined, (value: unknown) => void>();
  const log = await client.consumers.get(`COROLLARY_LOG_${NAME}`);
  await log.consume({
    max_messages: 1000,
    callback({ headers }) {
      const id = headers?.get('Corollary-Write-Id');
      waiting.get(id)?.(undefined);
      waiting.delete(id);
    },
  });
  return (index) =>
    Promise.all([
      new Promise((resolve) => waiting.set(String(index), resolve)),
      client.publish(`corollary.write.${NAME}`, smallPatch(index), { msgID: String(index) }),
    ]);
}

export const MESH_SCENARIOS: Record<string, Scenario> = {
  async queries(recorder, { runs, scale }) {
    const engine = new Engine(await lubm(scale), lubmRules());
    await timeQueries(recorder, runs, (text) => engine.query(text));
  },

  'flood over NATS': (recorder, options) =>
    withSmallWrites(recorder, async (_, mesh) => timeFlood(recorder, options, await natsWriter(mesh))),

  'flood over HTTP': (recorder, options) =>
    withSmallWrites(recorder, (url) => timeFlood(recorder, options, (index) => patch(url, index))),

  latency: (recorder, options) =>
    withSmallWrites(recorder, (url) =>
      timeInTurn(recorder, options, async (index) => {
        await patch(url, index);
        const answer = await query(url, `ASK { ${eg(index)} a ${ub('Publication')} }`);
        if (!answer.includes('true')) throw new Error(`A query did not see write ${index}.`);
      }),
    ),

  load: (recorder, { runs, scale }) =>
    Servers.during(async (servers) => {
      const [mesh, data] = [await servers.mesh(), lubmBytes(scale)];
      for (let run = 0; run <= runs; run++) {
        const url = await createDataset(mesh);
        const start = performance.now();
        await upload(url, data);
        await query(url, 'ASK { ?s ?p ?o }');
        recorder.record(run === 0 ? 'warm-up' : 'load', performance.now() - start);
        if (run === runs) {
          const metrics = await send(`${mesh.query}/$/metrics`);
          const bytes = Number(/^corollary_store_bytes\{.*\} (\S+)/m.exec(metrics)?.[1]);
          const closure = await parse(
            Buffer.from(await send(`${url}/data?default&infer=true&output=nt`)),
            'ntriples',
          );
          recorder.record('bytes a fact', bytes / closure.length);
          recorder.answers.closure = fingerprint(closure);
        }
        await send(`${mesh.ingest}/$/datasets/${NAME}`, 'text/plain', '', 'DELETE');
      }
    }, recorder),

  /** As in IGUANA, each worker goes round the queries from a start of its own, and waits for each answer. */
  mixed: (recorder, { runs }) =>
    Servers.during(async (servers) => {
      const url = await createDataset(await servers.mesh(), 1);
      const texts = QUERY_NAMES.map(queryText);
      let updates = 0;
      for (let run = 0; run <= runs; run++) {
        const [start, updatesBefore] = [performance.now(), updates];
        const isOn = (): boolean => performance.now() - start < MIXED_RUN_MS;
        const answers: { name: string; json: string; time: number }[] = [];
        const ask = async (_: unknown, worker: number): Promise<void> => {
          for (let index = worker; isOn(); index = (index + 1) % texts.length) {
            const sent = performance.now();
            const json = await query(url, texts[index]);
            answers.push({ name: QUERY_NAMES[index], json, time: performance.now() - sent });
          }
        };
        const update = async (): Promise<void> => {
          while (isOn())
            await send(
              `${url}/update`,
              'application/sparql-update',
              `INSERT DATA { ${smallTriple(updates++)} }`,
            );
        };
        await Promise.all([
          ...Array.from({ length: QUERY_WORKERS }, ask),
          ...Array.from({ length: UPDATE_WORKERS }, update),
        ]);
        const seconds = (performance.now() - start) / 1000;
        const wrong = answers.find(({ name, json }) => rowsOf(json).length !== expectedRows(name));
        if (wrong) throw new Error(`${wrong.name} did not give its ${expectedRows(wrong.name)} rows.`);
        if (run === 0) continue;
        recorder.record('queries a second', answers.length / seconds);
        recorder.record('updates a second', (updates - updatesBefore) / seconds);
        recorder.record(
          '99th percentile',
          quantile(
            answers.map(({ time }) => time),
            0.99,
          ),
        );
      }
      if ((await countWrites(url)) !== updates)
        throw new Error(`Not all of the ${updates} updates took effect.`);
    }, recorder),
};
