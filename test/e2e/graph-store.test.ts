import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, expand, PREFIXES } from '../support/dataset.js';
import { it } from '../support/fixtures.js';
import { rawRequest } from '../support/raw-request.js';

const G = '/data?graph=http://example.org/g';
const turtle = (method, text) => ({ method, type: 'text/turtle', body: PREFIXES + text });
const lines = async (dataset, path, accept = 'application/n-triples') =>
  (await dataset.send('GET', path, undefined, { headers: { accept } })).text
    .split('\n')
    .filter(Boolean)
    .sort();

describe('the Graph Store Protocol', () => {
  it("keeps a graph's life cycle, with Fuseki's statuses and counts", async ({ dataset }) => {
    for (const method of ['GET', 'HEAD', 'DELETE'])
      expect((await dataset.call(G, { method })).status).toBe(404);
    expect(await dataset.call(G, turtle('POST', ':a :p :b, :b .'))).toMatchObject({
      status: 201,
      json: { count: 2, tripleCount: 2, quadCount: 0, revision: 2, asserted: { added: 1 } },
    });
    expect((await dataset.call(G, turtle('POST', ':a :p :c .'))).status).toBe(200);
    expect((await dataset.call(G, turtle('PUT', ':a :p :c, :d .'))).json.asserted).toEqual({
      added: 1,
      removed: 1,
    });
    expect(await lines(dataset, G)).toEqual([':a :p :c .', ':a :p :d .'].map(expand));
    expect(await dataset.call(G, { method: 'HEAD' })).toMatchObject({
      status: 200,
      type: 'text/turtle',
      revision: 4,
    });
    expect((await dataset.call(G, { method: 'DELETE' })).status).toBe(204);
    expect((await dataset.call(G)).status).toBe(404);
  });

  it('reads the default graph, the union and the dataset, with deductions only when asked', async ({
    dataset,
  }) => {
    await dataset.putRules(ANCESTOR_RULES);
    const loaded = await dataset.send(
      'POST',
      '',
      `${PREFIXES} :a :parent :b . :g { :a :p :c } :h { :a :p :c }`,
      { type: 'application/trig' },
    );
    expect(loaded.json).toMatchObject({ count: 3, tripleCount: 1, quadCount: 2 });

    expect(await lines(dataset, '/data?default')).toEqual([expand(':a :parent :b .')]);
    expect(await lines(dataset, '/get?graph=default&infer=true')).toEqual(
      [':a :ancestor :b .', ':a :parent :b .'].map(expand),
    );
    expect(await lines(dataset, '/data?graph=union')).toEqual([expand(':a :p :c .')]);
    expect(await lines(dataset, '/data?graph=urn:corollary:inferred')).toEqual([expand(':a :ancestor :b .')]);
    expect(await lines(dataset, '', 'application/n-quads')).toEqual(
      [':a :p :c :g .', ':a :p :c :h .', ':a :parent :b .'].map(expand),
    );
    expect(await dataset.dump()).toContain(expand(':a :ancestor :b <urn:corollary:inferred> .'));

    expect((await dataset.call('/data')).type).toBe('application/trig');
    expect((await rawRequest(`${dataset.url}/data`)).type).toBe('application/n-quads');
    expect((await rawRequest(`${dataset.url}/data?default`)).type).toBe('application/rdf+xml');

    await dataset.send('PUT', '/data', expand(':x :p :y :g .'), { type: 'application/n-quads' });
    expect(await dataset.dump()).toEqual([expand(':x :p :y :g .')]);
  });

  it('refuses what it can not do whole', async ({ dataset }) => {
    await dataset.call(G, turtle('PUT', ':a :p :b .'));
    const attempts = [
      [G, turtle('PUT', ':a :p :c .\n:broken'), 400],
      [G, { method: 'PUT', type: 'application/n-quads', body: expand(':a :p :b :other .') }, 400],
      [G, { method: 'PUT', type: 'application/x-www-form-urlencoded', body: '' }, 400],
      [G, { ...turtle('PUT', ''), headers: { 'content-encoding': 'zstd' } }, 400],
      [`${G}&default`, turtle('PUT', ''), 400],
      ['/data?grahp=http://example.org/g', turtle('PUT', ''), 400],
      ['/data?graph=union', turtle('PUT', ''), 400],
      ['/data?graph=urn:corollary:inferred', turtle('PUT', ''), 422],
      ['/data', { method: 'DELETE' }, 405],
      ['/get?default', turtle('PUT', ''), 405],
    ];
    for (const [path, options, status] of attempts) {
      expect([path, await dataset.call(path, options)]).toMatchObject([
        path,
        { status, type: 'application/problem+json' },
      ]);
    }
    expect(await dataset.dump()).toEqual([expand(':a :p :b :g .')]);
  });

  it('takes compressed bodies', async ({ dataset }) => {
    for (const [coding, compress] of Object.entries({ gzip: gzipSync, deflate: deflateSync })) {
      await dataset.send('POST', '/data', compress(`${PREFIXES} :a :p "${coding}" .`), {
        type: 'text/turtle',
        headers: { 'content-encoding': coding },
      });
    }
    expect(await dataset.rows('SELECT ?o { :a :p ?o }')).toEqual(['deflate', 'gzip']);
  });

  it('loads several uploaded files in one transaction, each with its own blank nodes', async ({
    dataset,
  }) => {
    const form = (files) => {
      const body = new FormData();
      for (const [name, content] of Object.entries(files)) body.append('file', new Blob([content]), name);
      return body;
    };
    const good = { 'one.TTL': `${PREFIXES} _:x :p 1 .`, 'two.nt.gz': gzipSync(expand('_:x :p "2" .')) };
    const refused = await dataset.call('/upload', {
      method: 'POST',
      body: form({ ...good, 'three.ttl': '\n\n:oops' }),
    });
    expect(refused.json).toMatchObject({
      status: 400,
      line: 3,
      detail: expect.stringContaining('three.ttl'),
    });
    expect(await dataset.count()).toBe(0);

    expect(await dataset.call(G, { method: 'POST', body: form(good) })).toMatchObject({
      status: 201,
      json: { count: 2 },
    });
    expect(await dataset.rows('SELECT DISTINCT ?s { GRAPH :g { ?s :p ?o } }')).toHaveLength(2);

    const withField = form(good);
    withField.append('note', 'not a file');
    expect((await dataset.call('/data', { method: 'POST', body: withField })).status).toBe(400);
    const cut = {
      method: 'POST',
      type: 'multipart/form-data; boundary=b',
      body: '--b\r\nContent-Disposition: form-data; name="f"; filename="a.nt"\r\n\r\n',
    };
    expect((await dataset.call('/data', cut)).status).toBe(400);
  });

  it('reads an uploaded file with neither a type nor an extension as RDF/XML', async ({ dataset }) => {
    const file = '<rdf:Bag xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>';
    const body = `--b\r\nContent-Disposition: form-data; name="f"; filename="data"\r\n\r\n${file}\r\n--b--\r\n`;
    await dataset.send('POST', '/data', body, { type: 'multipart/form-data; boundary=b' });
    expect(await dataset.ask('?s a rdf:Bag')).toBe(true);
  });

  it('loads the good lines with skipInvalid, and reports each bad one', async ({ dataset }) => {
    const body = expand(':a :p :b .\nnonsense\n:a :p :c .\n:a :p "open .\n');
    const { json } = await dataset.send('POST', '/data?skipInvalid=true', body, {
      type: 'application/n-triples',
    });
    expect(json).toMatchObject({ count: 2, skipped: [{ line: 2 }, { line: 4 }] });
    expect((await dataset.call('/data?skipInvalid=true', turtle('POST', ''))).status).toBe(400);
  });
});
