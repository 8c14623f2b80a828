/** Live queries: what they cost a write that touches none, and what a delta saves. */
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { LiveQueries } from '#live';
import { DEFAULT_GRAPH } from '#rdf';
import { executeQuery, parseQuery, type SelectResult, type SolutionRow } from '#sparql';
import { eg, lubm, lubmBytes, lubmRules, randomBelow, TYPE, ub } from './data.js';
import { Engine } from './engine.js';
import { queryText, rowsOf } from './lubm-queries.js';
import type { Scenario, Triple } from './measurement.js';
import { send, Servers } from './mesh.js';
import { smallPatch } from './small-writes.js';

const WRITES_IN_BLOCK = 200;
const DELTAS_IN_RUN = 200;
const RERUNS_IN_RUN = 5;

/** Each is about one student, as an application's would be. They watch `rdf:type`, which the writes have too. */
const SHAPES = [
  (student: string) => `SELECT * { ${student} ${ub('takesCourse')} ?c . ?c ${TYPE} ${ub('Course')} }`,
  (student: string) => `SELECT * { ${student} ${TYPE} ?t OPTIONAL { ${student} ${ub('advisor')} ?a } }`,
  (student: string) => `SELECT * { ${student} ${ub('memberOf')}/${ub('subOrganizationOf')}+ ?o }`,
  (student: string) =>
    `SELECT ?c (COUNT(*) AS ?n) { ${student} ${ub('takesCourse')} ?c . ?s ${ub('takesCourse')} ?c } GROUP BY ?c`,
];

/** Resolves once the snapshot has come. */
async function subscribe(url: string, query: string): Promise<IncomingMessage> {
  const request = get(`${url}/live?query=${encodeURIComponent(query)}`, { agent: false });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  if (response.statusCode !== 200) throw new Error(`A live query got ${response.statusCode}: ${query}`);
  await new Promise((resolve) =>
    response.on('data', (chunk: Buffer) => chunk.includes('event: snapshot') && resolve(undefined)),
  );
  return response;
}

export const LIVE_SCENARIOS: Record<string, Scenario> = {
  /** Two equal datasets on one mesh take turns, so that the machine's drift falls on both. */
  'live untouched': (recorder, { runs, scale }) =>
    Servers.during(async (servers) => {
      const { ingest } = await servers.mesh();
      const urls = { 'with subscribers': `${ingest}/watched`, 'with none': `${ingest}/unwatched` };
      const ask = (url: string, text: string): Promise<string> =>
        send(`${url}/sparql`, 'application/sparql-query', text);
      for (const url of Object.values(urls)) {
        await send(
          `${ingest}/$/datasets`,
          'application/json',
          JSON.stringify({ name: url.split('/').at(-1) }),
        );
        await send(`${url}/rules/lubm`, 'text/plain', lubmRules(), 'PUT');
        await send(`${url}/data`, 'application/n-triples', lubmBytes(1));
      }
      const watched = urls['with subscribers'];
      const students = rowsOf(await ask(watched, `SELECT ?s { ?s a ${ub('Student')} } LIMIT ${scale}`));
      const streams: IncomingMessage[] = [];
      for (const [index, { s }] of students.entries())
        streams.push(await subscribe(watched, SHAPES[index % SHAPES.length](`<${s.value}>`)));

      for (let index = 0; index < (runs + 1) * WRITES_IN_BLOCK; index++) {
        for (const [name, url] of Object.entries(urls)) {
          const start = performance.now();
          await send(`${url}/patch`, 'application/rdf-patch', smallPatch(index));
          const answer = await ask(url, `ASK { ${eg(index)} a ${ub('Publication')} }`);
          recorder.record(index < WRITES_IN_BLOCK ? 'warm-up' : name, performance.now() - start);
          if (!answer.includes('true')) throw new Error(`A query did not see write ${index}.`);
        }
      }
      const open = streams.filter(({ closed }) => !closed);
      if (open.length !== scale) throw new Error(`Only ${open.length} of ${scale} live queries stayed open.`);
      for (const stream of streams) stream.destroy();
    }),

  /** A student leaves a course of their advisor, and then joins it again. A delta is timed from its commit. */
  async 'live query 9'(recorder, { runs, scale }) {
    const { store, reasoner } = new Engine(await lubm(scale), lubmRules());
    const query = parseQuery(queryText('q9'));
    const runAgain = async (): Promise<SolutionRow[]> => {
      const rows: SolutionRow[] = [];
      for await (const batch of (executeQuery(query, store.current) as SelectResult).rows)
        rows.push(...batch);
      return rows;
    };
    const answers = await runAgain();
    const live = new LiveQueries(store, 0);
    const events = live.subscribe(query)[Symbol.asyncIterator]();
    await events.next();

    let revision = 0;
    async function timeDelta(name: string, triple: Triple, isPresent: boolean): Promise<void> {
      const [subject, predicate, object] = triple.map((term) => store.dictionary.intern(term));
      reasoner.begin();
      store[isPresent ? 'add' : 'delete'](subject, predicate, object, DEFAULT_GRAPH);
      reasoner.settle();
      const start = performance.now();
      live.commit(++revision, () => (reasoner.commit(), false));
      const step = await events.next();
      const rows =
        !step.done && step.value.type === 'delta' ? [...step.value[isPresent ? 'added' : 'removed']] : [];
      recorder.record(name, performance.now() - start);
      if (rows.length !== 1 || rows[0][0] !== triple[0])
        throw new Error(`Commit ${revision} gave a wrong delta.`);
    }

    const random = randomBelow(9);
    for (let run = 0; run <= runs; run++) {
      for (let count = 0; count < DELTAS_IN_RUN; count++) {
        const [student = '', , course = ''] = answers[random(answers.length)];
        for (const isPresent of [false, true])
          await timeDelta(run === 0 ? 'warm-up' : 'delta', [student, ub('takesCourse'), course], isPresent);
      }
      for (let count = 0; count < RERUNS_IN_RUN; count++) {
        const start = performance.now();
        const { length } = await runAgain();
        recorder.record(run === 0 ? 'warm-up' : 'running it again', performance.now() - start);
        if (length !== answers.length)
          throw new Error(`Query 9 went from ${answers.length} to ${length} rows.`);
      }
    }
    recorder.answers.closure = `${answers.length} rows`;
    live.close();
  },
};
