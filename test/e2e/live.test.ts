import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, EX, PREFIXES, serverSentEvents, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';

const ANCESTORS = 'SELECT ?who { :a :ancestor ?who }';
const who = (name) => ({ who: { type: 'uri', value: EX + name } });
const search = (query) => new URLSearchParams({ query: PREFIXES + query });

async function follow(dataset, query, init = {}) {
  const response = await fetch(`${dataset.url}/live${init.body ? '' : `?${search(query)}`}`, init);
  const events = serverSentEvents(response);
  return { next: async () => (await events.next()).value, close: () => events.return() };
}

describe('a live query', () => {
  it('gives a snapshot, and then the net change of each commit, deductions included', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b ; :ancestor :b .');
    const live = await follow(dataset, '', { method: 'POST', body: search(ANCESTORS) });
    expect(await live.next()).toMatchObject({
      event: 'snapshot',
      data: { revision: 2, head: { vars: ['who'] }, results: { bindings: [who('b')] } },
    });

    await dataset.delete(':a :ancestor :b .');
    await dataset.add(':b :parent :c .');
    await dataset.delete(':b :parent :c .');
    expect(await live.next()).toMatchObject({
      event: 'delta',
      data: { revision: 4, added: [who('c')], removed: [] },
    });
    expect((await live.next()).data).toEqual({ revision: 5, added: [], removed: [who('c')] });
    await live.close();
  });

  it('carries any text, follows the setting of the union, and resumes', async ({ dataset }) => {
    const query = 'SELECT ?text { ?s :says ?text }';
    await dataset.add(':g { :a :says "one\\n\\ndata: \\"bindings\\":[\\ttwo]" }');
    const text = { type: 'literal', value: 'one\n\ndata: "bindings":[\ttwo]' };
    const response = await fetch(`${dataset.url}/live?${search(query)}`);
    let received = '';
    for await (const piece of response.body.pipeThrough(new TextDecoderStream()))
      if (/^data: .*\n\n/m.test((received += piece))) break;
    expect(JSON.parse(/^data: (.*)/m.exec(received)[1]).results.bindings).toEqual([{ text }]);

    await dataset.send('PATCH', '/settings', { unionDefaultGraph: false });
    const live = await follow(dataset, query, {
      headers: { 'Last-Event-ID': /^id: (.*)/m.exec(received)[1] },
    });
    expect((await live.next()).data).toEqual({ revision: 2, added: [], removed: [{ text }] });
    await live.close();
  });

  it('ends when a function that it calls is defined anew', async ({ dataset }) => {
    const define = (expression) =>
      dataset.send('PUT', `/functions?iri=${EX}f`, { parameters: ['x'], expression });
    await define('?x + 1');
    const live = await follow(dataset, 'SELECT (:f(1) AS ?n) {}');
    expect((await live.next()).data.results.bindings[0].n.value).toBe('2');
    await define('?x + 2');
    expect(await live.next()).toBeUndefined();
  });

  it('ends when its dataset is deleted, as the change feed does', async () => {
    const dataset = await TestDataset.create(mesh.url);
    const live = await follow(dataset, ANCESTORS);
    const feed = await fetch(`${dataset.url}/changes`, { headers: { accept: 'text/event-stream' } });
    await live.next();
    await dataset.destroy();
    expect([await live.next(), await feed.text()]).toEqual([undefined, 'id: 0\n\n']);
  });

  it('answers a query that it can not run with a problem', async ({ dataset }) => {
    const problem = async (query) => (await dataset.call(`/live?${search(query)}`)).json;
    expect(await problem('SELECT {')).toMatchObject({ status: 400, line: 1 });
    expect(await problem('ASK {}')).toMatchObject({ status: 400, code: 'not-a-select' });
    expect(await problem('SELECT (:unknown(1) AS ?n) {}')).toMatchObject({
      status: 400,
      code: 'unknown-function',
    });
    expect((await dataset.call('/live')).status).toBe(400);
  });
});
