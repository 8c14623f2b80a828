import { expect, it, onTestFinished } from 'vitest';
import { ANCESTOR_RULES, call, serverSentEvents, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { startProxy } from '../support/proxy.js';
import { waitFor } from '../support/wait.js';

const PROBE_INTERVAL_MS = 100;

/** Takes turns among the members that were ready when last probed. */
async function healthCheckingProxy(members) {
  const ready = new Set();
  const probe = (member) =>
    member
      .isReady()
      .catch(() => false)
      .then((isReady) => ready[isReady ? 'add' : 'delete'](member));
  const probes = setInterval(() => members.forEach(probe), PROBE_INTERVAL_MS);
  let turn = 0;
  const proxy = await startProxy(() => [...ready][turn++ % ready.size]?.url);
  onTestFinished(() => {
    clearInterval(probes);
    proxy.close();
  });
  const allReady = () => waitFor(() => ready.size === members.length);
  await allReady();
  return { url: proxy.url, members, allReady };
}

it('a rolling restart of all four services fails no request and loses no write', async () => {
  const deployment = await deploy({ database: true, env: { COROLLARY_DRAIN_DELAY: '2' } });
  onTestFinished(() => deployment.destroy());
  const pair = async (service, env) =>
    healthCheckingProxy([await deployment.launch(service, env), await deployment.launch(service, env)]);
  const [reasoners, queries, ontologies] = [
    await pair('reasoner'),
    await pair('query'),
    await pair('ontology'),
  ];
  const ingests = await pair('ingest', {
    COROLLARY_QUERY_URL: queries.url,
    COROLLARY_ONTOLOGY_URL: ontologies.url,
  });
  const dataset = await TestDataset.create(ingests.url);
  const { revision: firstRevision } = await dataset.putRules(ANCESTOR_RULES);

  const [failures, revisions, consumed] = [[], [], []];
  let isRunning = true;
  const repeat = async (work) => {
    while (isRunning) await work().catch((error) => failures.push(String(error.cause ?? error)));
  };
  const write = async () => {
    const child = `:child${crypto.randomUUID()}`;
    revisions.push((await dataset.add(`${child} :parent :root .`)).revision);
    expect(await dataset.ask(`${child} :ancestor :root`)).toBe(true);
  };
  const load = [
    repeat(write),
    repeat(write),
    repeat(async () => {
      expect((await call(`${ingests.url}/$/prefixes`)).status).toBe(200);
      await dataset.send('GET', '/validate');
    }),
  ];
  // A feed ends cleanly when a service on its way stops, and goes on elsewhere.
  const consumer = new AbortController();
  const consuming = (async () => {
    while (true) {
      const headers = {
        accept: 'text/event-stream',
        'last-event-id': String(consumed.at(-1) ?? firstRevision),
      };
      for await (const { id } of serverSentEvents(
        await fetch(`${dataset.url}/changes`, { headers, signal: consumer.signal }),
      ))
        consumed.push(id);
    }
  })().catch((error) => consumer.signal.aborted || failures.push(`The feed: ${error}`));

  for (const { members, allReady } of [reasoners, queries, ontologies, ingests]) {
    for (const member of members) {
      expect(await member.stop('SIGTERM')).toBe(0);
      await member.start();
      await allReady();
    }
  }
  isRunning = false;
  await Promise.all(load);

  expect(failures).toEqual([]);
  expect(revisions.length).toBeGreaterThan(50);
  expect(await dataset.count('?child :ancestor :root')).toBe(revisions.length);
  await waitFor(() => consumed.length >= revisions.length);
  expect(consumed).toEqual(revisions.sort((left, right) => left - right));
  consumer.abort();
  await consuming;
});
