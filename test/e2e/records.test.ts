import { readdirSync, readFileSync } from 'node:fs';
import jsonld from 'jsonld';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { describe, expect } from 'vitest';
import { readRdf } from '#rdf';
import { call, EX, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';
import { activities, CONTEXT, ingest, putDocument, record, register } from '../support/records.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';

const lastChange = async (dataset, { revision }) =>
  (await dataset.call(`/changes?since=${revision - 1}`)).json.changes[0].asserted;

describe('ingesting', () => {
  it('stores each record as a graph, and gives it back with prefixed ids', async ({ dataset }) => {
    const stored = await ingest(dataset, [
      record('person/1', { type: 'Person', friend: [{ id: 'person/2' }, { id: 'urn:x' }, { id: '_:b' }] }),
      '',
      `{"id": "${dataset.url}/plain/1", "big": 12345678901234567890, "one": 1.0}\r`,
      record('http://elsewhere.test/a#b', { name: 'far' }),
      record('café/a%20b', { name: 'odd' }),
    ]);
    expect(stored.json).toMatchObject({
      'person/1': `${dataset.name}/person/1`,
      [`${dataset.url}/plain/1`]: `${dataset.name}/plain/1`,
    });
    const read = await dataset.call('/person/1');
    expect(read).toMatchObject({ type: 'application/ld+json', revision: stored.revision });
    expect(read.json).toEqual(
      record(`${dataset.url}/person/1`, {
        type: 'Person',
        friend: [{ id: `${dataset.url}/person/2` }, { id: 'urn:x' }, { id: '_:b' }],
      }),
    );
    expect(read.headers.get('x-lodgateway-capabilities')).toBe(
      "JSON-LD: 'True', Subaddressing: 'True', Versioning: 'True'",
    );
    expect((await dataset.call('/plain/1')).text).toContain('12345678901234567890, "one": 1.0}');
    expect((await dataset.call('/plain/1?format=nt')).status).toBe(406);
    for (const path of Object.values(stored.json))
      expect((await call(`${mesh.url}/${path}`)).status).toBe(200);
    expect(await dataset.rows('SELECT DISTINCT ?g { GRAPH ?g {?s ?p ?o} }')).toEqual([
      `${dataset.url}/café/a%20b`,
      `${dataset.url}/person/1`,
      'http://elsewhere.test/a#b',
    ]);
    expect((await dataset.call('/health')).text).toBe('OK');
  });

  it('names a bad line, and stores nothing', async ({ dataset }) => {
    const ids = [
      'sparql/1',
      '-x',
      '$x',
      'a b',
      'a/../b',
      'a/activity-stream',
      '',
      '_:b',
      'urn:corollary:inferred',
    ];
    for (const bad of [
      '{"id": ',
      '[]',
      { name: 'no id' },
      { '@context': 5, id: 'a' },
      ...ids.map((id) => ({ id })),
    ])
      expect(await ingest(dataset, [record('good', { name: 'x' }), '', bad])).toMatchObject({
        status: 400,
        json: { line: 3 },
      });
    const remote = await ingest(dataset, [{ '@context': 'http://unlisted.test/context', id: 'a' }]);
    expect(remote.json).toMatchObject({
      code: 'fetch-not-allowed',
      detail: expect.stringContaining('/$/documents'),
    });
    expect((await dataset.call('/good')).status).toBe(404);
    expect([await dataset.dump(), await activities(dataset)]).toEqual([[], []]);
  });

  it('commits only the difference, also under blank nodes', async ({ dataset }) => {
    const parts = ['a', 'b', 'c'].map((name) => ({ name, size: { value: name } }));
    await ingest(dataset, [record('thing', { parts })]);
    const edited = await ingest(dataset, [
      record('thing', { parts: [parts[2], { name: 'b', size: { value: 'z' } }, parts[0]] }),
    ]);
    expect(await lastChange(dataset, edited)).toEqual({
      removed: [expect.stringContaining('"b"')],
      added: [expect.stringContaining('"z"')],
    });
    await ingest(dataset, [record('thing', { name: 'bare' })]);
    expect(await dataset.dump()).toHaveLength(1);
  });

  it('deletes and refreshes', async ({ dataset }) => {
    await ingest(dataset, [record('a', { name: 'a' }), record('b', { name: 'b' })]);
    await dataset.update('DROP ALL');
    const lines = [
      { id: 'a', _refresh: 'True' },
      { id: 'b', _delete: true },
      { id: 'c', _refresh: true },
    ];
    expect((await ingest(dataset, lines)).json).toEqual({ a: 'refreshed', b: 'deleted', c: 'deleted' });
    expect(await dataset.rows('SELECT ?o {?s ?p ?o}')).toEqual(['a']);
    const gone = await dataset.call('/b');
    expect([gone.status, gone.headers.get('link')]).toEqual([404, expect.stringContaining('/-tm-/b>')]);
  });

  it('honours ETags, dry runs and revisions', async ({ dataset }) => {
    const { revision } = await ingest(dataset, [{ id: 'a', n: 1 }]);
    const etag = (await dataset.call('/a')).headers.get('etag');
    expect((await dataset.call('/a', { headers: { 'if-none-match': etag } })).status).toBe(304);
    const headers = { 'if-match': etag };
    expect(
      (await ingest(dataset, [record('a', { n: 2 })], { path: '/ingest?dryRun=true' })).json.asserted.added,
    ).toHaveLength(1);
    expect((await ingest(dataset, [{ id: 'a' }, { id: 'b' }], { headers })).status).toBe(400);
    expect((await ingest(dataset, [{ id: 'a', n: 3 }], { headers })).status).toBe(200);
    expect((await ingest(dataset, [{ id: 'a', n: 4 }], { headers })).status).toBe(412);
    expect(
      (await ingest(dataset, [{ id: 'b' }], { headers: { 'corollary-if-revision': revision } })).status,
    ).toBe(412);
    expect((await dataset.call('/a')).json.n).toBe(3);
  });

  it("leaves the base graph's triples out of the other graphs", async () => {
    const dataset = await TestDataset.create(mesh.url, { baseUrl: 'https://data.test/museum' });
    await dataset.send('PATCH', '/settings', { baseGraph: '_basegraph' });
    const empty = await dataset.call('/_basegraph');
    expect(empty.headers.get('x-lodgateway-capabilities')).toContain(
      "Base Graph: 'https://data.test/museum/_basegraph'",
    );
    const term = { id: 'urn:term', label: 'shared' };
    await ingest(dataset, [record('_basegraph', { '@graph': [term] }), record('a', { kind: term })]);
    expect(await dataset.rows('SELECT ?g { GRAPH ?g { ?s :label ?o } }')).toEqual([
      'https://data.test/museum/_basegraph',
    ]);
    for (const path of ['/a?format=nt', '/a?format=nt&infer=true'])
      expect((await dataset.call(path)).text).toContain('"shared"');
    await dataset.destroy();
  });
});

describe('reading', () => {
  it('gives every RDF format, by name and by Accept', async ({ dataset }) => {
    await ingest(dataset, [record('a', { name: 'Ann' })]);
    for (const [name, type, format, graph = ''] of [
      ['nt', 'application/n-triples', 'ntriples'],
      ['turtle', 'text/turtle', 'turtle'],
      ['n3', 'text/n3', 'turtle'],
      ['xml', 'application/rdf+xml', 'rdfxml'],
      ['json-ld', 'application/ld+json', 'jsonld'],
      ['nquads', 'application/n-quads', 'nquads', `<${dataset.url}/a>`],
      ['trig', 'application/trig', 'trig', `<${dataset.url}/a>`],
    ]) {
      const named = await dataset.call(`/a?format=${name}`);
      expect(await dataset.call('/a', { headers: { accept: type } })).toMatchObject({
        type,
        text: named.text,
      });
      const quads = [];
      await readRdf([Buffer.from(named.text)], { format }, (...quad) => quads.push(quad));
      expect(quads).toEqual([[`<${dataset.url}/a>`, `<${EX}name>`, '"Ann"', graph]]);
    }
    expect((await dataset.call('/a?format=nt&force-plain-text=true')).type).toBe('text/plain');
    expect((await dataset.call('/a', { headers: { jsonldcontext: `{"n": "${EX}name"}` } })).json.n).toBe(
      'Ann',
    );
    expect((await dataset.call('/a?format=pdf')).status).toBe(400);
  });

  it('finds a node inside a record, and lists by prefix', async ({ dataset }) => {
    const name = { id: 'place/1/name', content: 'Sunset' };
    const many = Array.from({ length: 201 }, (_, index) => ({ id: `Place/${index}` }));
    await ingest(dataset, [record('place/1', { see: { id: name.id }, name }), { id: 'place_2' }, ...many]);
    const part = await dataset.call('/place/1/name');
    expect(part.json).toEqual({ ...name, id: `${dataset.url}/place/1/name` });
    expect(part.headers.get('location')).toBe(`${dataset.url}/place/1`);
    for (const path of ['/place/1/other', '/%00', '/activity-stream/page/9'])
      expect((await dataset.call(path)).status).toBe(404);
    expect((await dataset.call('/place/*')).json).toMatchObject({
      total: 1,
      items: [{ id: `${dataset.url}/place/1` }],
    });
    const { json } = await dataset.call('/Place/*');
    expect([json.total, json.items.length, (await call(json.next)).json.items.length]).toEqual([201, 200, 1]);
  });

  it('adds what was deduced about the record, and not about others', async ({ dataset }) => {
    await dataset.putRules(`@prefix : <${EX}> . [(?a :knows ?b) -> (?b :knownBy ?a)]`);
    await ingest(dataset, [record('a', { knows: 'b' }), record('b', { knows: 'c' })]);
    expect((await dataset.call('/b')).json.knownBy).toBeUndefined();
    expect((await dataset.call('/b?infer=true')).json).toEqual({
      '@context': CONTEXT,
      id: `${dataset.url}/b`,
      knows: `${dataset.url}/c`,
      knownBy: { id: `${dataset.url}/a` },
    });
  });

  it('answers a wrong method with 405, and an unknown route with 404', async ({ dataset }) => {
    for (const [method, url, allow] of [
      ['GET', `${dataset.url}/ingest`, 'POST'],
      ['PUT', `${dataset.url}/object/1`, 'GET, HEAD'],
      ['POST', `${dataset.url}/schema/classes`, 'GET, HEAD'],
      ['PUT', `${mesh.url}/$/ontologies`, 'GET, HEAD, POST'],
      ['POST', `${mesh.url}/$/documents`, 'GET, HEAD, PUT, DELETE'],
      ['GET', `${mesh.url}/$/nothing`, null],
      ['POST', `${mesh.url}/$/nothing`, null],
    ]) {
      const { status, headers } = await call(url, { method });
      expect([url, status, headers.get('allow')]).toEqual([url, allow ? 405 : 404, allow]);
    }
  });
});

describe('history', () => {
  it('pages the activities of the dataset, a type and a record', async ({ dataset }) => {
    await ingest(
      dataset,
      Array.from({ length: 1150 }, (_, n) => ({ id: `object/${n}`, type: n % 2 ? 'Odd' : 'Even' })),
    );
    await ingest(dataset, [
      { type: 'Odd', id: 'object/1' },
      { id: 'object/1', type: 'Odd', n: 1 },
      { id: 'object/1', _delete: true },
    ]);
    const lengths = ['', '/type/object', '/type/odd', '/type/none'].map(
      async (path) => (await activities(dataset, `/activity-stream${path}`)).length,
    );
    expect(await Promise.all(lengths)).toEqual([1152, 1152, 577, 0]);
    const own = await activities(dataset, '/object/1/activity-stream');
    expect(own.map(({ type }) => type)).toEqual(['Create', 'Update', 'Delete']);
    expect(own[2].object).toEqual({ id: `${dataset.url}/object/1`, type: 'Odd' });
    expect((await call(own[1].id)).json).toMatchObject(own[1]);
  });

  it('serves time maps, versions and Accept-Datetime', async ({ dataset }) => {
    for (const n of [1, 2, 3]) await ingest(dataset, [{ id: 'a/b', n }]);
    const map = (await dataset.call('/-tm-/a/b', { headers: { accept: 'application/json' } })).json;
    expect(map.map(({ rel }) => rel)).toEqual([
      'self',
      'original timegate',
      'last memento',
      'memento',
      'first memento',
    ]);
    expect((await dataset.call('/-tm-/a/b')).text).toContain(`<${map[3].uri}>;rel="memento";datetime="`);
    expect((await call(map[3].uri)).json.n).toBe(2);
    const at = (time) => dataset.call('/a/b', { headers: { 'accept-datetime': time } });
    const times = ['Thu, 31 May 2007 20:35:00 GMT', map[3].datetime, 'Fri, 01 Jan 2100 00:00:00 GMT'];
    expect(await Promise.all(times.map(async (time) => (await at(time)).json.n))).toEqual([1, 2, 3]);
    expect((await at('soon')).status).toBe(400);
    await ingest(dataset, [{ id: 'a/b', _delete: true }]);
    expect([(await at(times[2])).status, (await call(map[2].uri)).json.n]).toEqual([404, 3]);
  });

  it('travels in a backup, which replaces the records that were there', async ({ dataset }) => {
    for (const n of [1, 2]) await ingest(dataset, [record('a', { part: { n } }), { id: `plain/${n}` }]);
    const copy = await TestDataset.create(mesh.url);
    await ingest(copy, [record('old', { n: 0 })]);
    await copy.send('GET', '/old');
    const backup = (await dataset.call('/backup')).text;
    await copy.send('PUT', '/backup', backup);
    expect((await copy.call('/old')).status).toBe(404);
    expect((await copy.call('/a')).text).toBe((await dataset.call('/a')).text);
    const history = async (of) =>
      JSON.stringify(await activities(of)).replaceAll(`${of.url}/activity-stream`, '');
    expect(await history(copy)).toBe(await history(dataset));
    const lines = (text) => text.split('\n').slice(1).sort();
    expect(lines((await copy.call('/backup')).text)).toEqual(lines(backup));
    const refreshed = await ingest(copy, [{ id: 'a', _refresh: true }]);
    expect([refreshed.json, await lastChange(copy, refreshed)]).toEqual([
      { a: 'refreshed' },
      { added: [], removed: [] },
    ]);
    await copy.destroy();
  });
});

describe.runIf(hasSharedData)('Linked Art', () => {
  it('goes in and comes back with no network, and is reasoned over with CIDOC-CRM', async () => {
    const read = (path) => readFileSync(sharedPath('suites/real', path), 'utf8');
    const context = read('linked-art/linked-art.json');
    const records = readdirSync(sharedPath('suites/real/linked-art/records')).map((file) =>
      JSON.parse(read(`linked-art/records/${file}`)),
    );
    for (const url of new Set(records.map((each) => each['@context'])))
      await putDocument(mesh.url, url, context);
    const crm = {
      prefix: 'crm',
      namespace: 'http://www.cidoc-crm.org/cidoc-crm/',
      owl: read('cidoc-crm/cidoc-crm.rdf'),
      jsonldContext: {},
    };
    expect((await register(mesh.url, { ...crm, overwrite: true })).status).toBe(201);
    const dataset = await TestDataset.create(mesh.url, { regime: 'rdfs', ontologies: ['crm'] });
    expect((await ingest(dataset, records)).status).toBe(200);

    const base = `${dataset.url}/`;
    const documentLoader = async (documentUrl) => ({ documentUrl, document: JSON.parse(context) });
    const parse = (text) => new Parser({ format: 'N-Quads' }).parse(text);
    for (const each of records) {
      const path = `/${encodeURIComponent(each.id)}`;
      const prefixed = JSON.parse(JSON.stringify(each), (key, value) =>
        key === 'id' && !value.includes(':') ? base + value : value,
      );
      expect((await dataset.call(path)).json).toEqual(prefixed);
      const expected = parse(
        await jsonld.toRDF(each, { base, documentLoader, format: 'application/n-quads' }),
      );
      for (const source of [`${path}?format=nt`, `/data?graph=${encodeURIComponent(each.id)}&format=nt`])
        expect(isomorphic(parse((await dataset.call(source)).text), expected), source).toBe(true);
    }

    const objects = records.filter(({ type }) => type === 'HumanMadeObject').map(({ id }) => id);
    const things = () => dataset.rows('SELECT ?thing { ?thing a crm:E18_Physical_Thing }');
    expect(await things()).toEqual(expect.arrayContaining(objects));
    await ingest(dataset, [{ id: objects[0], _delete: true }]);
    expect(await things()).not.toContain(objects[0]);
    expect(await things()).toContain(objects[1]);
    await dataset.destroy();
  });
});
