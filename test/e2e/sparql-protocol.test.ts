import { gzipSync } from 'node:zlib';
import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, PREFIXES } from '../support/dataset.js';
import { it } from '../support/fixtures.js';
import { rawRequest } from '../support/raw-request.js';

const SELECT = `${PREFIXES} SELECT ?o { :a :p ?o }`;
const CONSTRUCT = `${PREFIXES} CONSTRUCT WHERE { :a :p ?o }`;
const search = (parameters) => `?${new URLSearchParams(parameters)}`;

describe('the SPARQL Protocol', () => {
  it('takes every request form, on the named endpoints and the bare URL', async ({ dataset }) => {
    for (const [index, path] of ['/update', ''].entries()) {
      const update = (value) => `${PREFIXES} INSERT DATA { :a :p "é${value}${index}" }`;
      const direct = await dataset.call(path, {
        method: 'POST',
        type: 'application/sparql-update',
        body: update('direct'),
      });
      expect(direct).toMatchObject({ status: 204, text: '', revision: 2 * index + 1 });
      const form = await dataset.call(path, {
        method: 'POST',
        body: new URLSearchParams({ update: update('form') }),
      });
      expect(form).toMatchObject({ status: 200, json: { statusCode: 200, asserted: { added: 1 } } });
    }
    for (const path of ['/sparql', '/query', '', '/']) {
      const answers = await Promise.all([
        dataset.call(path + search({ query: SELECT })),
        dataset.call(path, { method: 'POST', body: new URLSearchParams({ query: SELECT }) }),
        dataset.call(path, { method: 'POST', type: 'application/sparql-query', body: SELECT }),
        dataset.call(path, {
          method: 'POST',
          type: 'application/sparql-query',
          body: gzipSync(SELECT),
          headers: { 'content-encoding': 'gzip' },
        }),
      ]);
      for (const { revision, json } of answers) {
        expect(revision).toBe(4);
        expect(json.results.bindings.map(({ o }) => o.value).sort()).toEqual([
          'édirect0',
          'édirect1',
          'éform0',
          'éform1',
        ]);
      }
    }
  });

  it('negotiates as Fuseki does', async ({ dataset }) => {
    await dataset.add(':a :p "é" .');
    const cases = [
      [SELECT, '*/*', {}, 'application/sparql-results+json'],
      [SELECT, undefined, {}, 'application/sparql-results+xml'],
      [SELECT, 'image/png', {}, 'application/sparql-results+xml'],
      [SELECT, 'application/json', {}, 'application/sparql-results+json'],
      [SELECT, 'text/csv;q=0.5, text/tab-separated-values;q=0.7, */*;q=0.1', {}, 'text/tab-separated-values'],
      [SELECT, 'application/json', { output: 'csv' }, 'text/csv'],
      [SELECT, undefined, { format: 'text' }, 'text/plain'],
      [SELECT, undefined, { results: 'application/sparql-results+json' }, 'application/sparql-results+json'],
      [SELECT, undefined, { output: 'json', 'force-accept': 'text/plain' }, 'text/plain'],
      [CONSTRUCT, undefined, {}, 'text/turtle'],
      [CONSTRUCT, '*/*', {}, 'text/turtle'],
      [CONSTRUCT, 'text/turtle;q=0.1, application/rdf+xml', {}, 'application/rdf+xml'],
      [CONSTRUCT, 'application/n-quads', {}, 'application/n-quads'],
      [CONSTRUCT, undefined, { output: 'json' }, 'application/ld+json'],
      [CONSTRUCT, undefined, { output: 'nt' }, 'application/n-triples'],
      [CONSTRUCT, undefined, { output: 'trig' }, 'application/trig'],
    ];
    for (const [query, accept, parameters, type] of cases) {
      const response = await rawRequest(`${dataset.url}/sparql${search({ query, ...parameters })}`, {
        headers: accept && { accept },
      });
      expect([accept, parameters, response.type]).toEqual([accept, parameters, type]);
      expect(response.text).toContain('é');
    }
    expect((await dataset.call(`/sparql${search({ query: SELECT, output: 'ttl' })}`)).status).toBe(400);
  });

  it('names what is wrong with a request', async ({ dataset }) => {
    const direct = (path, type, body) => dataset.call(path, { method: 'POST', type, body });
    expect((await dataset.call(`/sparql${search({ query: 'SELECT *\n{ ?s ?p }' })}`)).json).toMatchObject({
      status: 400,
      line: 2,
      column: 9,
    });
    expect((await direct('/update', 'application/sparql-update', '\n\nINSERT DATUM {}')).json).toMatchObject({
      status: 400,
      line: 3,
    });
    const statuses = await Promise.all([
      dataset.call('/sparql?query='),
      dataset.call('/sparql?query=ASK{}&query=ASK{}'),
      dataset.call('/sparql?query=ASK{}&infer=perhaps'),
      dataset.call('/sparql?query=ASK{FILTER("%E9")}'),
      dataset.call('?nonsense=1'),
      dataset.call('/sparql?query=ASK{}', { method: 'PUT' }),
      dataset.call('/update?update=CLEAR+ALL'),
      direct('/sparql', 'text/plain', 'ASK {}'),
      direct('/sparql', 'application/sparql-query; charset=UTF-16', Buffer.from('ASK {}', 'utf16le')),
      direct('/update', 'application/sparql-update; charset=ISO-8859-1', 'CLEAR ALL'),
    ]);
    expect(statuses.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400, 405, 405, 415, 415, 415]);
  });

  it('takes 50,000 rows of VALUES, and refuses a query that is too large or too deep', async ({
    dataset,
  }) => {
    const rows = Array.from({ length: 50_000 }, (_, row) => `<http://example.org/some/long/path/${row}>`);
    expect(await dataset.count(`VALUES ?x { ${rows.join(' ')} }`)).toBe(50_000);

    const refusals = {
      'body-too-large': `ASK {} #${'x'.repeat(9 << 20)}`,
      'nested-too-deeply': `ASK { FILTER(${'STR('.repeat(600)}1${')'.repeat(600)}) }`,
    };
    for (const [code, query] of Object.entries(refusals)) {
      for (const path of ['/sparql', '']) {
        const { status, json } = await dataset.call(path, {
          method: 'POST',
          body: new URLSearchParams({ query }),
        });
        expect([status, json.code]).toEqual([413, code]);
      }
    }
  });

  it('numbers its requests, as Fuseki does', async ({ dataset }) => {
    const idOf = ({ headers }) => Number(headers.get('fuseki-request-id'));
    const first = idOf(await dataset.call(search({ query: 'ASK {}' })));
    expect(first).toBeGreaterThan(0);
    expect(idOf(await dataset.update('DROP ALL'))).toBeGreaterThan(first);
  });

  it('lets the request pick the graphs', async ({ dataset }) => {
    await dataset.add(':a :p 0 . :g { :a :p 1 } :h { :a :p 2 }');
    const [g, h] = ['http://example.org/g', 'http://example.org/h'];
    expect(await dataset.rows('SELECT ?o FROM :h { :a :p ?o }', { 'default-graph-uri': g })).toEqual(['1']);
    expect(await dataset.rows('SELECT ?g { GRAPH ?g {} }', { 'named-graph-uri': h })).toEqual([':h']);
    await dataset.update('INSERT { :b :q ?o } WHERE { :a :p ?o }', `/update?using-graph-uri=${h}`);
    expect(await dataset.rows('SELECT ?o { :b :q ?o }')).toEqual(['2']);
  });

  it('shows each operation of an update the deductions of those before it, in one transaction', async ({
    dataset,
  }) => {
    await dataset.putRules(ANCESTOR_RULES);
    const operations =
      'INSERT DATA { :a :parent :b . :b :parent :c } ; INSERT { ?x :knows ?y } WHERE { ?x :ancestor ?y }';
    await expect(dataset.update(`${operations} ; CLEAR GRAPH :missing`)).rejects.toThrow(/^400/);
    expect(await dataset.count()).toBe(0);
    await dataset.update(operations, '/update?infer=false');
    expect(await dataset.count('?x :knows ?y')).toBe(0);
    await dataset.update(`CLEAR ALL ; ${operations}`);
    expect(await dataset.count('?x :knows ?y')).toBe(3);
    expect(await dataset.count('GRAPH <urn:corollary:inferred> { ?s ?p ?o }')).toBe(3);
    expect(await dataset.count('GRAPH ?g { ?s ?p ?o }')).toBe(0);
  });

  it("resolves relative IRIs against the dataset's URL, in data and queries alike", async ({ dataset }) => {
    await dataset.send('POST', '/data', '<a> <p> <b> .', { type: 'text/turtle' });
    expect(await dataset.rows('SELECT ?o { <a> <p> ?o }')).toEqual([`${dataset.url}/b`]);
  });

  it('describes the service', async ({ dataset }) => {
    const { text } = await dataset.call('/sparql', { headers: { accept: 'application/n-triples' } });
    expect(text).toContain(
      `<http://www.w3.org/ns/sparql-service-description#endpoint> <${dataset.url}/sparql> .`,
    );
  });

  it('compresses a large result for a client that accepts it', async ({ dataset }) => {
    await dataset.add(Array.from({ length: 10_000 }, (_, index) => `:a :p ${index} .`).join('\n'));
    const url = `${dataset.url}/sparql${search({ query: SELECT, output: 'json' })}`;
    const compressed = await fetch(url);
    expect(compressed.headers.get('content-encoding')).toBe('gzip');
    expect((await compressed.json()).results.bindings).toHaveLength(10_000);
    expect(JSON.parse((await rawRequest(url)).text).results.bindings).toHaveLength(10_000);
  });

  it('fetches nothing that is not on the allow-list', async ({ dataset }) => {
    const service = await dataset.call(
      `/sparql${search({ query: `ASK { SERVICE <${dataset.url}/sparql> {} }` })}`,
    );
    expect(service).toMatchObject({ status: 403, json: { code: 'fetch-not-allowed' } });
    await expect(dataset.update(`LOAD <${dataset.url}/data>`)).rejects.toThrow(/fetch-not-allowed/);
  });
});
