import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ANCESTOR_RULES, call, expand, PREFIXES, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { processorTicks } from '../support/processes.js';
import { waitFor } from '../support/wait.js';

const CROSS_PRODUCT = '{ ?a :p ?b . ?c :p ?d . ?e :p ?f }';

let deployment, services, dataset;

beforeAll(async () => {
  deployment = await deploy({ env: { COROLLARY_QUERY_MEMORY: '64MB' } });
  services = await deployment.startServices();
  dataset = await TestDataset.create(services.ingest.url);
  await dataset.add(Array.from({ length: 5000 }, (_, index) => `:s${index} :p ${index} .`).join('\n'));
});
afterAll(() => deployment.destroy());

const start = (query, parameters = {}, options = {}) =>
  dataset.call('/sparql', {
    method: 'POST',
    body: new URLSearchParams({ query: PREFIXES + query, ...parameters }),
    ...options,
  });

/** The share of a core that the query service uses over a short while. */
async function load() {
  const before = processorTicks(services.query.pid);
  await delay(250);
  return (processorTicks(services.query.pid) - before) / 25;
}
const untilBusy = () => waitFor(async () => (await load()) > 0.2, 10_000);
const untilIdle = () => waitFor(async () => (await load()) < 0.05, 10_000);

describe('a query that would run for hours', () => {
  it.for([
    ['a join', `SELECT (COUNT(*) AS ?n) ${CROSS_PRODUCT.replace('}', 'FILTER(?b + ?d + ?f >= 0) }')}`],
    ['a bare cross product', `SELECT (COUNT(*) AS ?n) ${CROSS_PRODUCT}`],
    ['a sort', `SELECT ?a ${CROSS_PRODUCT} ORDER BY DESC(?b + ?d + ?f) LIMIT 1`],
  ])('gets 503 at its timeout inside %s, and stops', async ([, query]) => {
    expect(await start(query, { timeout: 1 })).toMatchObject({
      status: 503,
      json: { code: 'query-timeout' },
    });
    await untilIdle();
  });

  it('holds up neither a point query nor a write, and stops when its client leaves', async () => {
    const client = new AbortController();
    const running = start(`SELECT (COUNT(*) AS ?n) ${CROSS_PRODUCT}`, {}, { signal: client.signal }).catch(
      () => 'aborted',
    );
    await untilBusy();
    await dataset.add(':meanwhile :q 1 .');
    expect(await dataset.ask(':meanwhile :q 1')).toBe(true);

    client.abort();
    expect(await running).toBe('aborted');
    await untilIdle();
  });

  it('runs no faster than its client reads, and breaks the connection at its timeout', async () => {
    const query = encodeURIComponent(`${PREFIXES} SELECT * ${CROSS_PRODUCT}`);
    const unread = await fetch(`${dataset.url}/sparql?query=${query}`, {
      headers: { 'accept-encoding': 'identity' },
    });
    expect(unread.status).toBe(200);
    await untilIdle();
    await unread.body.cancel();

    const cut = await fetch(`${dataset.url}/sparql?timeout=1&query=${query}`);
    await expect(cut.body.pipeTo(new WritableStream())).rejects.toThrow('terminated');
  });

  it('is refused past its memory limit, and the process lives', async () => {
    expect(await start(`SELECT * ${CROSS_PRODUCT} ORDER BY ?f`)).toMatchObject({
      status: 422,
      json: { code: 'query-memory' },
    });
    expect(await dataset.count('?s :p ?o')).toBe(5000);
  });
});

describe('a reader that races 1,000 transactions', () => {
  it('never sees half of one, nor a fact without its deductions', async () => {
    const raced = await TestDataset.create(services.ingest.url);
    await raced.putRules(ANCESTOR_RULES);
    const pair = (operation, index) =>
      expand(`${operation} :a${index} :parent :b${index} .\n${operation} :b${index} :parent :c${index} .\n`);
    let isWriting = true;
    const writing = (async () => {
      for (let index = 0; index < 1000; index++) {
        await raced.send('POST', '/patch', index % 3 === 2 ? pair('D', index - 2) : pair('A', index));
      }
    })().finally(() => (isWriting = false));

    const sizes = new Set();
    while (isWriting) {
      const [row] = await raced.rows(
        'SELECT ?facts ?deductions { { SELECT (COUNT(*) AS ?facts) { ?s :parent ?o } } { SELECT (COUNT(*) AS ?deductions) { ?s :ancestor ?o } } }',
      );
      const [facts, deductions] = row.split(' ').map(Number);
      expect([facts % 2, deductions]).toEqual([0, facts * 1.5]);
      sizes.add(facts);
    }
    await writing;
    expect(sizes.size).toBeGreaterThan(20);
  });
});

describe('a long transaction', () => {
  it('stalls no other dataset, keeps its lease, and fails no probe', async () => {
    const [busy, other] = [
      await TestDataset.create(services.ingest.url, { maxSeconds: 8 }),
      await TestDataset.create(services.ingest.url),
    ];
    await busy.add(Array.from({ length: 3000 }, (_, index) => `:s${index} :p ${index} .`).join('\n'));
    await other.add('');
    const rival = await deployment.start('reasoner');
    await Promise.all([busy.add(''), other.add('')]);
    await waitFor(async () => [busy, other].every(({ name }) => leadsOf(name) === 1));
    function leadsOf(name) {
      const logs = rival.log + services.reasoner.log;
      return logs.split(`Leading ${name}`).length - logs.split(`Stopped leading ${name}`).length;
    }

    // A join with no result, which keeps the dataset's thread in one synchronous loop for longer than a lease.
    const rule =
      '@prefix : <http://example.org/> . [slow: (?a :p ?b) (?c :p ?d) (?e :p ?f) sum(?b, ?d, ?g) sum(?g, ?f, ?h) lessThan(?h, 0) -> (?a :q ?h)]';
    let outcome;
    const long = busy
      .call('/rules/slow', { method: 'PUT', body: rule })
      .then((response) => (outcome = response));
    let others = 0;
    while (!outcome) {
      await other.add(`:a :p ${others++} .`);
      for (const { url } of [rival, services.reasoner])
        expect((await call(`${url}/$/health/live`)).status).toBe(200);
    }
    await long;
    expect(outcome).toMatchObject({ status: 422, json: { detail: expect.stringContaining('slow') } });
    expect(others).toBeGreaterThan(20);
    expect(rival.log + services.reasoner.log).not.toContain(`Recovering ${busy.name}`);
    expect((await busy.add(':after :q 1 .')).asserted.added).toBe(1);
  });
});
