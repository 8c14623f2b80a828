import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, call, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';
import { waitFor } from '../support/wait.js';

const admin = (path, options) => call(`${mesh.url}/$${path}`, options);
const createByForm = (fields) => admin('/datasets', { method: 'POST', body: new URLSearchParams(fields) });

describe('datasets', () => {
  it("are created from Fuseki's form, listed, described and deleted", async () => {
    expect((await createByForm({ dbName: '/by-form', dbType: 'TDB2' })).status).toBe(200);
    expect((await createByForm({ dbName: 'by-form', dbType: 'mem' })).status).toBe(409);

    const description = (await admin('/datasets/by-form')).json;
    expect(description).toMatchObject({ 'ds.name': '/by-form', 'ds.state': true });
    expect(description['ds.services']).toContainEqual({
      'srv.type': 'query',
      'srv.description': 'SPARQL Query',
      'srv.endpoints': ['', 'query', 'sparql'],
    });
    expect((await admin('/datasets')).json.datasets).toContainEqual(description);
    expect((await call(`${mesh.url}/by-form/settings`)).json).toMatchObject({
      unionDefaultGraph: false,
      regime: 'none',
      baseUrl: `${mesh.url}/by-form`,
    });

    expect((await admin('/datasets/by-form', { method: 'DELETE' })).status).toBe(200);
    expect((await admin('/datasets')).json.datasets).not.toContainEqual(description);
    for (const url of ['/$/datasets/by-form', '/by-form/sparql?query=ASK{}', '/by-form/data']) {
      expect(await call(mesh.url + url)).toMatchObject({
        status: 404,
        type: 'application/problem+json',
        json: { code: 'unknown-dataset' },
      });
    }
    expect((await admin('/datasets/by-form', { method: 'DELETE' })).status).toBe(404);
  });

  it.for([
    [{ name: 'a.b' }, 'invalid-dataset-name'],
    [{ name: '*' }, 'invalid-dataset-name'],
    [{ name: 'x'.repeat(65) }, 'invalid-dataset-name'],
    [{ name: 'fine', regime: 'owl-dl' }, 'invalid-field'],
    [{ name: 'fine', regim: 'rdfs' }, 'invalid-field'],
    [{}, 'invalid-field'],
  ])('refuse the creation %j', async ([body, code]) => {
    expect(await admin('/datasets', { method: 'POST', body })).toMatchObject({ status: 400, json: { code } });
  });

  it('go to exactly one of several who create the same name at once', async () => {
    const attempts = await Promise.all(
      [1, 2, 3, 4].map(() => admin('/datasets', { method: 'POST', body: { name: 'contested' } })),
    );
    expect(attempts.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    await new TestDataset(mesh.url, 'contested').destroy();
  });

  it('start over when deleted and made again', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add('[] :parent :b .');
    const [before] = await dataset.rows('SELECT ?s { ?s :parent :b }');
    await dataset.destroy();
    await TestDataset.create(mesh.url, { name: dataset.name });

    expect(await dataset.count()).toBe(0);
    await dataset.add('');
    expect(await dataset.add('[] :parent :b .')).toMatchObject({ revision: 2, inferred: { added: 0 } });
    expect(await dataset.rows('SELECT ?s { ?s :parent :b }')).not.toEqual([before]);
  });

  it('answer 503 while offline, and come back whole', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b .');
    expect((await admin(`/datasets/${dataset.name}`, { method: 'POST' })).status).toBe(400);
    expect(
      (await admin(`/datasets/${dataset.name}?state=offline`, { method: 'POST' })).json['ds.state'],
    ).toBe(false);
    expect(await dataset.call('/sparql?query=ASK{}')).toMatchObject({
      status: 503,
      json: { code: 'dataset-offline' },
    });
    expect((await dataset.call('/patch', { method: 'POST', body: {} })).status).toBe(503);

    await admin(`/datasets/${dataset.name}?state=active`, { method: 'POST' });
    await dataset.add(':b :parent :c .');
    expect(await dataset.ask(':a :ancestor :c')).toBe(true);
  });

  it('change which graphs form the default graph while loaded', async ({ dataset }) => {
    const unite = async (unionDefaultGraph) =>
      (await dataset.send('PATCH', '/settings', { unionDefaultGraph })).json.inferred;
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b . :g { :b :parent :c } :h { :c :parent :d }');
    expect(await dataset.count('?s :ancestor ?o')).toBe(6);

    expect(await unite(false)).toEqual({ added: 0, removed: 5 });
    expect(await dataset.rows('SELECT * { ?s ?p ?o }')).toEqual([':a :ancestor :b', ':a :parent :b']);
    expect(await unite(['http://example.org/g'])).toEqual({ added: 2, removed: 0 });
    expect(await dataset.count('?s :parent ?o')).toBe(2);
    expect(await dataset.count('GRAPH ?g { ?s ?p ?o }')).toBe(2);

    const refused = await dataset.call('/settings', {
      method: 'PATCH',
      body: { baseUrl: 'http://example.org/other' },
    });
    expect(refused).toMatchObject({ status: 422, json: { code: 'fixed-setting' } });
  });
});

describe("Fuseki's admin routes", () => {
  it('answer a ping and describe the server', async ({ dataset }) => {
    for (const method of ['GET', 'POST'])
      expect(Date.parse((await admin('/ping', { method })).text.trim())).toBeGreaterThan(0);
    const { json } = await admin('/server');
    expect(json).toMatchObject({ version: expect.stringMatching(/^\d+\./), uptime: expect.any(Number) });
    expect(json.datasets.map((entry) => entry['ds.name'])).toContain(`/${dataset.name}`);
  });

  it('count good and bad requests by endpoint', async ({ dataset }) => {
    await dataset.call('/sparql?query=ASK{}');
    await dataset.call('/sparql?query=ASK');
    await dataset.call('?query=ASK{}');
    const statistics = (await admin(`/stats/${dataset.name}`)).json.datasets[`/${dataset.name}`];
    expect(statistics).toMatchObject({
      Requests: 3,
      RequestsGood: 2,
      RequestsBad: 1,
      endpoints: { sparql: { Requests: 2, RequestsBad: 1, operation: 'query' }, _1: { Requests: 1 } },
    });
    expect((await admin('/stats/nowhere')).status).toBe(404);
  });

  it('run tasks in the background', async () => {
    const { json, headers } = await admin('/sleep?interval=50', { method: 'POST' });
    const finished = await waitFor(async () => {
      const task = (await call(headers.get('location'))).json;
      return task.finished && task;
    });
    expect(finished).toMatchObject({ task: 'sleep', taskId: json.taskId, success: true });
    expect((await admin('/tasks')).json).toContainEqual(finished);
    expect((await admin('/tasks/0')).status).toBe(404);
    expect((await admin('/sleep?interval=20001', { method: 'POST' })).status).toBe(400);
  });

  it.for(['/$/nothing', '/nowhere/nothing', '/%E0%A4%A/sparql'])('give a problem for %s', async (path) => {
    const { status, type } = await call(mesh.url + path);
    expect([400, 404]).toContain(status);
    expect(type).toBe('application/problem+json');
  });
});
