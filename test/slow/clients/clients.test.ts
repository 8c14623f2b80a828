// Clients that were written for Fuseki or for any SPARQL server, with their default settings.
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { QueryEngine } from '@comunica/query-sparql';
import { DataFactory } from 'n3';
import { ParsingClient, StreamClient } from 'sparql-http-client';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { ANCESTOR_RULES, call, EX, PREFIXES, TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { run } from '../../support/program.js';
import { rawRequest } from '../../support/raw-request.js';
import { hasSharedData, sharedPath } from '../../support/shared-data.js';

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));
const ex = (name: string) => DataFactory.namedNode(EX + name);

const INSERT = `${PREFIXES} INSERT DATA { :a :parent :b . :b :parent :c }`;
const SELECT = `${PREFIXES} SELECT ?x { :a :ancestor ?x } ORDER BY ?x`;
const ASK = `${PREFIXES} ASK { :a :ancestor :c }`;
const CONSTRUCT = `${PREFIXES} CONSTRUCT WHERE { ?x :ancestor ?y }`;
const ANCESTORS = [`${EX}b`, `${EX}c`];

let deployment, server, dataset;
beforeAll(async () => {
  deployment = await deploy();
  server = (await deployment.startServices()).ingest.url;
});
afterAll(() => deployment?.destroy());
beforeEach(async () => {
  dataset = await TestDataset.create(server);
  await dataset.putRules(ANCESTOR_RULES);
  return () => dataset.destroy();
});

it.runIf(hasSharedData)("serves Jena's RDFConnectionRemote", async () => {
  const stdout = await run(sharedPath('bin/with-jena'), [beside('RemoteConnection.java'), dataset.url]);
  expect(stdout.trim().split('\n')).toEqual([
    'select: [b, c]',
    'ask: true',
    'long ask: true',
    'construct: 3',
    'describe: 2',
    'same graph: true',
    'added: 1',
    'default graph: 2',
    'deleted graph: 404',
    'dataset: 2 true',
    'cleared: 0',
    'refused: 400',
  ]);
});

it("serves rdflib's SPARQLUpdateStore, by GET, direct POST and form", async () => {
  const stdout = await run('/usr/bin/python3', [beside('update_store.py'), dataset.url]);
  const expected = {
    size: 4,
    sameLiterals: true,
    ancestors: ANCESTORS,
    contains: true,
    graphs: [`${EX}graph`],
    constructed: 3,
    sizeAfterRemove: 1,
    sizeAtEnd: 0,
  };
  expect(JSON.parse(stdout)).toEqual([expected, expected, expected]);
});

describe('sparql-http-client', () => {
  const endpoints = () => ({
    endpointUrl: `${dataset.url}/sparql`,
    updateUrl: `${dataset.url}/update`,
    storeUrl: `${dataset.url}/data`,
  });

  it.each(['get', 'postUrlencoded', 'postDirect'])('queries with %s', async (operation) => {
    const { query } = new ParsingClient(endpoints());
    await query.update(INSERT);
    expect((await query.select(SELECT, { operation })).map(({ x }) => x.value)).toEqual(ANCESTORS);
    expect(await query.ask(ASK, { operation })).toBe(true);
    expect((await query.construct(CONSTRUCT, { operation })).size).toBe(3);
  });

  it('streams graphs in and out', async () => {
    const { store } = new StreamClient(endpoints());
    const quads = ['b', 'c', 'd'].map((name) => DataFactory.quad(ex('a'), ex('parent'), ex(name)));
    await store.post(Readable.from([quads[0]]), { graph: ex('g') });
    await store.put(Readable.from([quads[1]]), { graph: ex('g') });
    await store.post(Readable.from([quads[2]]), { graph: ex('g') });
    const objects = [];
    for await (const quad of store.get(ex('g'))) objects.push(quad.object.value);
    expect(objects.sort()).toEqual([`${EX}c`, `${EX}d`]);
  });
});

describe('Comunica', () => {
  const values = async (stream) => (await (await stream).toArray()).map((row) => row.get('x').value);

  it('recognises the endpoint by itself, and queries it', async () => {
    const [engine, sources] = [new QueryEngine(), [`${dataset.url}/sparql`]];
    await engine.queryVoid(INSERT, {
      sources,
      destination: { type: 'sparql', value: `${dataset.url}/update` },
    });
    expect(await values(engine.queryBindings(SELECT, { sources }))).toEqual(ANCESTORS);
    expect(await engine.queryBoolean(ASK, { sources })).toBe(true);
    expect(await (await engine.queryQuads(CONSTRUCT, { sources })).toArray()).toHaveLength(3);
  });

  it("reads and writes through the dataset's one URL", async () => {
    const [engine, sources] = [new QueryEngine(), [{ type: 'sparql', value: dataset.url }]];
    await engine.queryVoid(INSERT, { sources });
    expect(await values(engine.queryBindings(SELECT, { sources }))).toEqual(ANCESTORS);
  });

  it('joins two datasets', async () => {
    const names = await TestDataset.create(server);
    await Promise.all([dataset.update(INSERT), names.add(':c :name "Cy" . :d :name "Di" .')]);
    const sources = [dataset, names].map(({ url }) => `${url}/query`);
    const join = `${PREFIXES} SELECT ?x { :a :ancestor ?y . ?y :name ?x }`;
    expect(await values(new QueryEngine().queryBindings(join, { sources }))).toEqual(['Cy']);
  });
});

const postForm = (path: string, fields, headers = {}) =>
  rawRequest(dataset.url + path, {
    method: 'POST',
    headers: { accept: '*/*', 'content-type': 'application/x-www-form-urlencoded', ...headers },
    body: new URLSearchParams(fields).toString(),
  });

describe("Semantic MediaWiki's requests", () => {
  const type = { 'content-type': 'application/x-www-form-urlencoded;charset=UTF-8' };
  const accept = 'application/sparql-results+xml,application/xml;q=0.8';

  it.each(['', `${EX}wiki`])('store, change and find a page, with the default graph %j', async (graph) => {
    const update = async (text) =>
      expect((await postForm('/update', { update: PREFIXES + text }, type)).status).toBe(200);
    const query = (text) => {
      const fields = { query: PREFIXES + text, output: 'xml', ...(graph && { 'default-graph-uri': graph }) };
      return postForm('/query', fields, { ...type, accept });
    };
    const within = (triples) => (graph ? `GRAPH <${graph}> { ${triples} }` : triples);
    const target = graph ? `graph=${encodeURIComponent(graph)}` : 'default';
    const turtle = `@prefix : <${EX}> . :Köln :label "Köln" ; :size 1 .`;
    await dataset.send('POST', `/data?${target}`, turtle, { type: 'application/x-turtle' });
    await update(`INSERT DATA { ${within(':Köln :in :NRW, :Bavaria')} }`);
    await update(`DELETE DATA { ${within(':Köln :in :Bavaria')} }`);
    const scope = graph && `WITH <${graph}>`;
    await update(`${scope} DELETE { ?s :size ?o } INSERT { ?s :size 2 } WHERE { ?s :size ?o }`);
    await update(`${scope} DELETE { :Köln :label ?o } WHERE { :Köln :label ?o }`);

    const found = await query('SELECT DISTINCT ?result WHERE { :Köln ?p ?result } OFFSET 0 LIMIT 51');
    expect(found.type).toBe('application/sparql-results+xml');
    expect(found.text.match(/(?<=<binding name="result">).*?(?=<\/binding>)/g).sort()).toEqual([
      '<literal datatype="http://www.w3.org/2001/XMLSchema#integer">2</literal>',
      `<uri>${EX}NRW</uri>`,
    ]);
    expect((await query('ASK { :Köln :size 2 }')).text).toContain('<boolean>true</boolean>');
  });

  it('find the version, and each endpoint alive', async () => {
    expect((await call(`${server}/$/server`)).json.version).toMatch(/^\d+\.\d+/);
    const pings = [
      await rawRequest(`${dataset.url}/query`, { method: 'HEAD' }),
      await rawRequest(`${dataset.url}/update`),
      await postForm('/data', {}),
    ];
    expect(pings.map(({ status }) => status)).toEqual([200, 400, 400]);
  });
});

describe("LOD Gateway's requests", () => {
  const graph = `<${EX}object/1>`;

  it('replace, count and delete a record, each with exactly 200', async () => {
    const update = async (text) => expect((await postForm('/update', { update: text })).status).toBe(200);
    const replace = (triples) =>
      update(`DROP SILENT GRAPH ${graph} ; INSERT DATA { GRAPH ${graph} {${triples}} } ;`);
    const query = `SELECT (count(?s) as ?count) WHERE { GRAPH ${graph} { ?s ?p ?o } }`;
    const count = async () =>
      JSON.parse((await postForm('/sparql', { query })).text).results.bindings[0].count.value;

    await replace(`${graph} <${EX}part> _:b0 .\n_:b0 <${EX}label> "Vase \\"A\\""@en .\n`);
    expect(await count()).toBe('2');
    await replace(`${graph} <${EX}label> "Vase" .\n`);
    expect(await count()).toBe('1');
    const passedOn = await postForm('/sparql', { query, infer: 'true', other: 'x' }, { accept: 'text/csv' });
    expect(passedOn.text).toBe('count\r\n1\r\n');
    await update(`DROP GRAPH ${graph}`);
    await update(`DROP GRAPH ${graph}`);
    expect(await count()).toBe('0');
  });

  it('find /status healthy', async () => {
    expect(JSON.parse((await dataset.call('/status')).text)).toMatchObject({ status: 'healthy' });
  });
});
