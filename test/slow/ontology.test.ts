import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { CORE_PREFIXES, OWL, RDF, RDFS, readRdf, writeRdf, XSD, type TextQuad } from '#rdf';
import { spawnCommand } from '../support/command.js';
import { call } from '../support/dataset.js';
import { startMesh, type Mesh } from '../support/mesh.js';
import { EmbeddedPostgres } from '../support/postgres.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { waitFor } from '../support/wait.js';

const SHIPS = `@prefix : <http://ship.test/> . :Ship a <${OWL}Class> . :captain a <${OWL}ObjectProperty> .`;

const documents = new Map([
  ['/open/ships.ttl', SHIPS],
  ['/open/context', '{"@context": {"berth": "http://port.test/berth"}}'],
]);
const web = createServer(({ url = '' }, response) =>
  response.writeHead(documents.has(url) ? 200 : 404).end(documents.get(url)),
);

let mesh: Mesh;
let webUrl: string;

const get = (path: string, headers = {}) => call(`${mesh.url}/$/${path}`, { headers });
const remove = (prefix: string) => call(`${mesh.url}/$/ontologies/${prefix}`, { method: 'DELETE' });
const register = (prefix: string, fields = {}, server = mesh.url) =>
  call(`${server}/$/ontologies`, {
    method: 'POST',
    body: { prefix, namespace: `http://${prefix}.test/`, ...fields },
  });

beforeAll(async () => {
  await once(web.listen(0, '127.0.0.1'), 'listening');
  webUrl = `http://127.0.0.1:${(web.address() as AddressInfo).port}`;
  mesh = await startMesh({ flags: ['--fetch-allow', `${webUrl}/open/`] });
});

afterAll(async () => {
  web.close();
  await mesh.destroy();
});

describe('the registry', () => {
  it('has the core vocabularies from the start, and keeps them', async () => {
    expect((await get('prefixes')).json).toEqual(CORE_PREFIXES);
    expect((await get('context.jsonld')).json).toEqual({ '@context': CORE_PREFIXES });
    expect(await remove('rdf')).toMatchObject({ status: 409, json: { code: 'core-vocabulary' } });
  });

  it('registers, lists, gets, overwrites and removes', async () => {
    const created = await register('ship', { owl: SHIPS });
    const summary = { prefix: 'ship', namespace: 'http://ship.test/', triples: 2 };
    expect(created).toMatchObject({ status: 201, json: summary });
    expect((await call(created.headers.get('location')!)).json).toEqual({ ...summary, owl: SHIPS });
    expect((await get('ontologies')).json.at(-1)).toEqual(summary);
    expect((await get('prefixes', { accept: 'text/plain' })).text).toContain(
      '\nPREFIX ship: <http://ship.test/>\n',
    );

    expect(await register('ship')).toMatchObject({ status: 409, type: 'application/problem+json' });
    expect((await register('boat', { namespace: undefined, url: 'http://ship.test/' })).json.code).toBe(
      'namespace-taken',
    );
    expect((await register('navy', { jsonldContext: { captain: 'navy:rank' } })).json.code).toBe(
      'context-conflict',
    );

    const jsonldContext = { skipper: 'ship:captain' };
    expect((await register('ship', { jsonldContext, overwrite: true })).status).toBe(201);
    expect((await get('ontologies/ship')).json).toEqual({ ...summary, triples: 0, jsonldContext });
    expect((await remove('ship')).status).toBe(204);
    expect([
      (await remove('ship')).status,
      (await get('ontologies/ship')).status,
      (await get('ontologies/%00')).status,
    ]).toEqual([404, 404, 404]);
    expect((await get('prefixes')).json).toEqual(CORE_PREFIXES);
  });

  it('says where a body is malformed', async () => {
    const answer = await call(`${mesh.url}/$/ontologies`, {
      method: 'POST',
      type: 'application/json',
      body: '{\n"prefix": x}',
    });
    expect(answer).toMatchObject({ status: 400, json: { line: 2, column: 11 } });
  });

  it('finds the prefix of an IRI in the registry, and else among well-known ones', async () => {
    await register('deep', { namespace: 'http://xmlns.com/foaf/0.1/deep/' });
    const find = (iri: string) => get(`prefixes?iri=${encodeURIComponent(iri)}`);
    expect((await find('http://xmlns.com/foaf/0.1/deep/x')).json.prefix).toBe('deep');
    expect((await find('http://xmlns.com/foaf/0.1/name')).json).toEqual({
      prefix: 'foaf',
      namespace: 'http://xmlns.com/foaf/0.1/',
    });
    expect((await find('http://unknown.test/x')).status).toBe(404);
  });

  it('lends its prefixes to the syntax check, where only a query may call an unknown function', async () => {
    const check = async (language: string, body: string) =>
      (await call(`${mesh.url}/$/syntax/${language}`, { method: 'POST', type: 'text/plain', body })).json;
    const query = 'ASK { FILTER(deep:f(1)) }';
    expect(await check('query', query)).toEqual({});
    expect((await check('jena', `[(\\sparql ${query} \\sparql) -> (deep:a a deep:B)]`)).problem.code).toBe(
      'unknown-function',
    );
  });

  it('gives each version of the context a URL that keeps its text', async () => {
    const before = await get('context.jsonld');
    const unchanged = { 'if-none-match': before.headers.get('etag') };
    expect(before.type).toBe('application/ld+json');
    expect((await get('context.jsonld', unchanged)).status).toBe(304);

    await register('later');
    expect((await get('context.jsonld', unchanged)).json['@context'].later).toBe('http://later.test/');
    const version = await call(before.headers.get('content-location')!);
    expect([version.text, version.headers.get('cache-control')]).toEqual([
      before.text,
      expect.stringContaining('immutable'),
    ]);
    expect((await get('contexts/00.jsonld')).status).toBe(404);

    await remove('later');
    expect((await get('context.jsonld', unchanged)).status).toBe(304);
  });

  it('fetches from the allow-list only, and only once', async () => {
    expect((await register('ship', { owl: `${webUrl}/closed/ships.ttl` })).status).toBe(403);
    expect((await register('ship', { owl: `${webUrl}/open/ships.ttl` })).json.triples).toBe(2);
    expect((await register('port', { jsonldContext: `${webUrl}/open/context` })).status).toBe(201);
    expect((await get('context.jsonld')).json['@context'][0]).toBe(`${webUrl}/open/context`);

    documents.clear();
    expect((await register('dock', { jsonldContext: { berth: 'dock:berth' } })).json.code).toBe(
      'context-conflict',
    );
  });

  it('takes an ontology larger than a NATS message', async () => {
    const owl = `<http://large.test/C> <${RDFS}comment> "${'long '.repeat(500_000)}\\u0000" .`;
    expect((await register('large', { owl })).status).toBe(201);
    expect((await get('ontologies/large')).json.owl === owl).toBe(true);
  });

  it.runIf(hasSharedData)('merges real vocabularies into a context that loses no triple', async () => {
    const real = (path: string) => readFileSync(sharedPath('suites/real', path), 'utf8');
    const vocabularies = {
      as: {
        namespace: 'https://www.w3.org/ns/activitystreams#',
        jsonldContext: JSON.parse(real('activitystreams/activitystreams.jsonld')),
      },
      foaf: { namespace: 'http://xmlns.com/foaf/0.1/', owl: real('foaf/foaf.rdf') },
      skos: { namespace: 'http://www.w3.org/2004/02/skos/core#', owl: real('skos/skos.rdf') },
      prov: { namespace: 'http://www.w3.org/ns/prov#', owl: real('prov-o/prov-o.ttl') },
      schema: { namespace: 'https://schema.org/', owl: real('schemaorg/schemaorg-current-https.ttl') },
    };
    for (const [prefix, fields] of Object.entries(vocabularies))
      expect(await register(prefix, fields)).toMatchObject({ status: 201 });
    const context = (await get('context.jsonld')).json['@context'].at(-1);
    expect(context.knows).toEqual({ '@id': 'http://xmlns.com/foaf/0.1/knows', '@type': '@id' });

    const iris = Object.values<string | { '@id': string }>(context)
      .map((definition) => (typeof definition === 'string' ? definition : definition['@id']))
      .filter((iri) => iri.startsWith('http'));
    const objects = ['"text"', '"text"@en', `"1"^^<${XSD}integer>`, '_:b', `<${RDF}nil>`];
    const quads = iris.flatMap((iri) =>
      [...objects, `<${iri}>`].map((object): TextQuad => ['<urn:s>', `<${iri}>`, object, '']),
    );
    const [chunks, read]: [Buffer[], TextQuad[]] = [[], []];
    for await (const chunk of writeRdf([quads], { format: 'jsonld', context }))
      chunks.push(Buffer.from(chunk));
    await readRdf(chunks, { format: 'jsonld' }, (...quad) => read.push(quad));
    expect(String(chunks[0])).toContain('"knows"');
    expect(read.map(String).sort()).toEqual([...new Set(quads.map(String))].sort());
  });
});

describe('several replicas', () => {
  it('let one of many rivals win, and show its registration at once', async () => {
    const postgres = await EmbeddedPostgres.prepare();
    postgres.launch();
    const flags = ['run', 'ontology', '--port', '0', '--nats', mesh.natsUrl!, '--database', postgres.url];
    const replicas = [spawnCommand(flags), spawnCommand(flags)];
    try {
      const urls = await Promise.all(
        replicas.map(async (replica) => (await replica.printed(/(http\S+)\n/))[1]),
      );
      const servers = [mesh.url, ...urls];
      for (let round = 0; round < 4; round++) {
        const answers = await Promise.all(
          servers.map((server, index) =>
            register(
              `r${round}-${index}`,
              { jsonldContext: { [`prize${round}`]: `urn:x:${index}` } },
              server,
            ),
          ),
        );
        expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
        const contexts = await Promise.all(servers.map((server) => call(`${server}/$/context.jsonld`)));
        const winner = `urn:x:${answers.findIndex(({ status }) => status === 201)}`;
        expect(contexts.map(({ json }) => json['@context'].at(-1)[`prize${round}`])).toEqual([
          winner,
          winner,
          winner,
        ]);
      }
      const independent = await Promise.all(
        servers.map((server, index) => register(`free${index}`, {}, server)),
      );
      expect(independent.map(({ status }) => status)).toEqual([201, 201, 201]);
    } finally {
      for (const { child } of replicas) child.kill();
      await Promise.all(replicas.map(({ exited }) => exited));
      await postgres.destroy();
    }
  });
});

describe('an acknowledged registration', () => {
  let oldVersion: string;

  const state = () =>
    Promise.all(
      ['ontologies', 'ontologies/large', 'context.jsonld', oldVersion].map((path) =>
        waitFor(async () => {
          const { status, text } = await get(path);
          return status === 200 && text;
        }),
      ),
    );

  async function survives(prefix: string, fault: () => unknown) {
    oldVersion ??= (await get('context.jsonld')).headers.get('content-location')!.split('/$/')[1];
    expect((await register(prefix)).status).toBe(201);
    const before = await state();
    await fault();
    expect(String(await state()) === String(before)).toBe(true);
    expect((await register(prefix)).status).toBe(409);
  }

  it('survives kill -9 of the service', () => survives('k1', () => mesh.kill('ontology')));

  it('survives kill -9 of Postgres', () => survives('k2', () => mesh.kill('postgres')));

  it('survives the loss of the Postgres folder under a running service', () =>
    survives('k3', () => {
      mesh.kill('postgres', 'SIGSTOP');
      rmSync(join(mesh.data, 'postgres'), { recursive: true });
      mesh.kill('postgres');
    }));

  it('survives a restart', () =>
    survives('k4', async () => {
      await mesh.stop();
      mesh = await startMesh({ data: mesh.data });
    }));

  it('survives kills in the middle of a run of writes', async () => {
    const acknowledged: string[] = [];
    for (let index = 0; index < 12; index++) {
      const answer = register(`m${index}`);
      if (index === 3 || index === 8) mesh.kill(index === 3 ? 'postgres' : 'ontology');
      if ((await answer).status === 201) acknowledged.push(`m${index}`);
      await waitFor(async () => (await get('prefixes')).status === 200);
    }
    expect(acknowledged.length).toBeGreaterThanOrEqual(10);
    expect(Object.keys((await get('prefixes')).json)).toEqual(expect.arrayContaining(acknowledged));
  });

  it('is not kept by Postgres once the streams are gone', async () => {
    await mesh.stop();
    rmSync(join(mesh.data, 'nats'), { recursive: true });
    mesh = await startMesh({ data: mesh.data });
    expect((await get('prefixes')).json).toEqual(CORE_PREFIXES);
  });
});
