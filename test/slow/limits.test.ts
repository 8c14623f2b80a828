import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call, expand, PREFIXES, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { peakMemory } from '../support/processes.js';
import { waitFor } from '../support/wait.js';

const MB = 1 << 20;

describe('past a limit, with 256 MB of heap and 20 s to spare,', { timeout: 20_000 }, () => {
  const site = createServer((_request, response) =>
    response.end(`${PREFIXES} :s :p ${nested('[ :p ', '1', ']', 25)} .`),
  );
  let deployment, services, dataset, siteUrl;

  beforeAll(async () => {
    await once(site.listen(0, '127.0.0.1'), 'listening');
    siteUrl = `http://127.0.0.1:${site.address().port}/`;
    deployment = await deploy();
    services = await deployment.startServices({
      NODE_OPTIONS: '--max-old-space-size=256',
      COROLLARY_MAX_BODY_SIZE: '4MB',
      COROLLARY_MAX_DECOMPRESSED_SIZE: '16MB',
      COROLLARY_MAX_TEXT_SIZE: '2MB',
      COROLLARY_MAX_LITERAL_LENGTH: '100000',
      COROLLARY_MAX_DATASETS: '2',
      COROLLARY_MAX_FEEDS: '3',
      COROLLARY_MAX_NESTING: '20',
      COROLLARY_FETCH_ALLOW: siteUrl,
    });
    dataset = await TestDataset.create(services.ingest.url);
  });

  afterAll(async () => {
    const [count, { log }] = [await dataset.count(), services.reasoner];
    site.close();
    await deployment.destroy();
    expect(count).toBe(0);
    expect(log).not.toContain('Recovering');
  });

  const nested = (open, inner, close, depth = 50_000) => open.repeat(depth) + inner + close.repeat(depth);
  const blankLines = (megabytes) => Buffer.alloc(megabytes * MB, '\n');
  const bomb = () => Buffer.concat(Array(1000).fill(gzipSync(blankLines(1))));
  const entities = Array.from(
    { length: 10 },
    (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`,
  ).join('');
  const xml = (content, doctype = '') =>
    `${doctype}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="urn:x:">${content}</rdf:RDF>`;
  const gzipped = { 'content-encoding': 'gzip' };

  it.for([
    ['a body', 'POST /data', 'text/turtle', () => blankLines(5)],
    [
      'a body without a length',
      'POST /data',
      'text/turtle',
      () => Readable.from(Array(6).fill(blankLines(1))),
    ],
    ['a gigabyte of RDF in a megabyte', 'POST /data', 'application/n-triples', bomb, gzipped],
    ['the same as a patch', 'POST /patch', 'application/rdf-patch', bomb, gzipped],
    ['the same as a query', 'POST /sparql', 'application/sparql-query', bomb, gzipped],
    ['the same as a query, undeclared', 'POST /sparql', 'application/sparql-query', bomb],
    ['the same as a backup', 'PUT /backup', 'application/gzip', bomb],
    ['a rule file', 'PUT /rules/big', 'text/plain', () => blankLines(3)],
    ['a literal', 'POST /patch', 'application/rdf-patch', () => expand(`A :s :p "${'x'.repeat(100_001)}" .`)],
    [
      'a literal in an update',
      'POST /update',
      'application/sparql-update',
      () => `${PREFIXES} INSERT DATA { :s :p "${'x'.repeat(100_001)}" }`,
    ],
    ['nested Turtle', 'POST /data', 'text/turtle', () => `${PREFIXES} :s :p ${nested('[ :p ', '1', ']')} .`],
    ['nested JSON-LD', 'POST /data', 'application/ld+json', () => nested('{"urn:p":', '1', '}')],
    [
      'a nested JSON change',
      'POST /patch',
      'application/json',
      () => `{"add":${nested('{"urn:p":', '1', '}')}}`,
    ],
    ['nested XML', 'POST /data', 'application/rdf+xml', () => xml(nested('<a><p>', '', '</p></a>'))],
    [
      'XML entities',
      'POST /data',
      'application/rdf+xml',
      () => xml('<a><p>&e10;</p></a>', `<!DOCTYPE r [<!ENTITY e0 "ha">${entities}]>`),
    ],
    ['a nested query', 'POST /sparql', 'application/sparql-query', () => `ASK ${nested('{', '', '}')}`],
    [
      'a nested update',
      'POST /update',
      'application/sparql-update',
      () => `INSERT {} WHERE { FILTER ${nested('(', '1', ')')} }`,
    ],
    [
      'nested functors',
      'PUT /rules/deep',
      'text/plain',
      () => `[(?s eg:p ?o) -> (?s eg:q ${nested('f(', '?o', ')')})]`,
    ],
    ['nested rules', 'PUT /rules/deep', 'text/plain', () => nested('[(?s eg:p ?o) -> ', '(?s eg:q ?o)', ']')],
    [
      'a query past the configured nesting',
      'POST /sparql',
      'application/sparql-query',
      () => `ASK { ${nested('OPTIONAL {', '', '}', 25)} }`,
    ],
    [
      'an update past it',
      'POST /update',
      'application/sparql-update',
      () => `INSERT {} WHERE { ${nested('OPTIONAL {', '', '}', 25)} }`,
    ],
    ['a LOAD past it', 'POST /update', 'application/sparql-update', () => `LOAD <${siteUrl}nested.ttl>`],
    [
      'a rule past it',
      'PUT /rules/deep',
      'text/plain',
      () => `[(?s eg:p ?o) -> (?s eg:q ${nested('f(', '?o', ')', 25)})]`,
    ],
  ])('%s gets 413', async ([, route, type, body, headers]) => {
    const [method, path] = route.split(' ');
    expect(await dataset.call(path, { method, type, body: body(), headers })).toMatchObject({
      status: 413,
      type: 'application/problem+json',
    });
  });

  it('a dataset is refused', async () => {
    await TestDataset.create(services.ingest.url);
    await expect(TestDataset.create(services.ingest.url)).rejects.toThrow(/too-many-datasets/);
  });

  it('a feed gets 429 until another closes', async () => {
    const headers = { accept: 'text/event-stream' };
    const open = () => fetch(`${dataset.url}/changes`, { headers });
    const feeds = [await open(), await open(), await open()];
    expect((await call(`${dataset.url}/changes`, { headers })).json).toMatchObject({
      status: 429,
      code: 'too-many-feeds',
    });
    await feeds.pop().body.cancel();
    await waitFor(async () => feeds[feeds.push(await open()) - 1].status === 200);
    await Promise.all(feeds.map(({ body }) => body.cancel()));
  });
});

describe('a million triples', () => {
  it('upload as one transaction, and the memory of ingest does not grow with them', async ({
    onTestFinished,
  }) => {
    const deployment = await deploy();
    onTestFinished(() => deployment.destroy());
    const { ingest } = await deployment.startServices();
    const dataset = await TestDataset.create(ingest.url);
    function* triples(name, thousands) {
      for (let batch = 0; batch < thousands; batch++) {
        const subject = `<http://example.org/a/fairly/long/path/such/as/real/data/has/${name}/${batch}>`;
        yield Buffer.from(
          Array.from(
            { length: 1000 },
            (_, index) =>
              `${subject} <http://example.org/vocabulary/terms#property${index % 20}> "The value number ${index} of this subject, in words" .\n`,
          ).join(''),
        );
      }
    }
    const upload = (name, thousands) =>
      dataset.send('POST', '/data', Readable.from(triples(name, thousands)), {
        type: 'application/n-triples',
      });

    await upload('first', 250);
    const before = peakMemory(ingest.pid);
    expect((await upload('second', 1000)).json.asserted.added).toBe(1_000_000);
    // The second body has 160 MB, and is four times the first.
    expect(peakMemory(ingest.pid) - before).toBeLessThan(50 * MB);
    expect(await dataset.count()).toBe(1_250_000);
  });
});
