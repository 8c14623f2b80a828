import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import jsonld from 'jsonld';
import { Parser } from 'n3';
import { isomorphic } from 'rdf-isomorphic';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { RDF, XSD } from '#rdf';
import { scratchFolder } from '../support/command.js';
import { call, PREFIXES, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { startMesh, type Mesh } from '../support/mesh.js';
import { activities, ingest, record, register, vocabulary } from '../support/records.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { hasSystemPostgres, startSystemPostgres } from '../support/system-postgres.js';
import { waitFor } from '../support/wait.js';

describe.each(['embedded', ...(hasSystemPostgres ? ['system'] : [])])(
  'records on the %s Postgres',
  (kind) => {
    let mesh: Mesh;
    let server;
    let dataset: TestDataset;

    const crashPostgres = async ({ empty = false } = {}) => {
      if (server) return server.restart({ empty });
      if (empty) {
        mesh.kill('postgres', 'SIGSTOP');
        rmSync(join(mesh.data, 'postgres'), { recursive: true });
      }
      mesh.kill('postgres');
      // On a busy machine, making a new cluster takes longer than one request waits.
      await waitFor(async () => (await call(`${mesh.url}/$/prefixes`)).status === 200, 180_000);
    };

    beforeAll(async () => {
      server = kind === 'system' ? await startSystemPostgres() : undefined;
      mesh = await startMesh({
        flags: ['--idempotency-window', '1', ...(server ? ['--database', server.url] : [])],
      });
      dataset = await TestDataset.create(mesh.url, { regime: 'rdfs' });
    });

    afterAll(async () => {
      await mesh.destroy();
      await server?.destroy();
    });

    it('agree with their graphs and activities after kills in mid-write, and registrations last', async () => {
      const ids = ['a', 'b', 'c'].map((name) => `item/${name}`);
      const [acknowledged, prefixes] = [[], []];
      let isWriting = true;
      const repeat = async (work) => {
        for (let n = 1; isWriting; n++) await work(n).catch(() => waitFor(() => call(`${mesh.url}/$/ping`)));
      };
      const writers = Promise.all([
        repeat(async (n) => {
          if (
            (
              await ingest(
                dataset,
                ids.map((id) => record(id, { part: { n } })),
              )
            ).status === 200
          )
            acknowledged.push(n);
        }),
        repeat(async () => {
          const ontology = vocabulary();
          if ((await register(mesh.url, ontology)).status === 201) prefixes.push(ontology.prefix);
        }),
      ]);
      const progress = async () => {
        const before = [acknowledged.length, prefixes.length];
        await waitFor(() => acknowledged.length > before[0] + 2 && prefixes.length > before[1] + 1);
      };
      for (const kill of [() => mesh.kill('ingest'), () => mesh.kill('ontology'), crashPostgres]) {
        await progress();
        await kill();
      }
      await progress();
      isWriting = false;
      await writers;

      const { changes } = (await dataset.call('/changes?limit=10000')).json;
      const committed = changes.map(({ asserted }) => Number(/"(\d+)"/.exec(asserted.added.join())[1]));
      expect(committed).toEqual(expect.arrayContaining(acknowledged));
      expect((await activities(dataset)).map(({ object }) => object.id)).toEqual(
        committed.flatMap(() => ids.map((id) => `${dataset.url}/${id}`)),
      );
      for (const id of ids) expect((await dataset.call(`/${id}`)).json.part.n).toBe(committed.at(-1));
      expect(await dataset.rows('SELECT ?n { ?s :n ?n }')).toEqual(ids.map(() => String(committed.at(-1))));
      expect(Object.keys((await call(`${mesh.url}/$/prefixes`)).json)).toEqual(
        expect.arrayContaining(prefixes),
      );
    });

    it('are rebuilt from nothing after the log was trimmed, in Postgres and in the reasoner', async () => {
      const trimPast = async ({ revision }) => {
        await dataset.add(':later :than :that .');
        await waitFor(async () => {
          const task = (await call(`${mesh.url}/$/compact/${dataset.name}`, { method: 'POST' })).headers.get(
            'location',
          );
          await waitFor(async () => (await call(task)).json.finished);
          return (await dataset.call(`/changes?since=${revision - 1}`)).status === 410;
        });
      };
      await dataset.send('PATCH', '/settings', { baseGraph: 'base' });
      await trimPast(
        await ingest(
          dataset,
          Array.from({ length: 1200 }, (_, n) => ({ id: `bulk/${n}`, text: 'x'.repeat(1000) })),
        ),
      );
      await trimPast(await ingest(dataset, [{ id: 'item/a', _delete: true }]));
      await ingest(dataset, [record('item/c', { name: 'recent' })]);
      const everything = async () => {
        const stream = await activities(dataset);
        const paths = [
          '/item/b',
          '/item/c',
          '/bulk/*',
          '/base',
          '/-tm-/item/a',
          `/-VERSION-/${stream[0].id.slice(-36)}`,
        ];
        const texts = await Promise.all(paths.map(async (path) => (await dataset.send('GET', path)).text));
        const backup = (await dataset.call('/backup')).text
          .split('\n')
          .filter((line) => line.startsWith('# corollary-record'));
        expect(backup).toHaveLength(stream.length);
        return { stream, texts, backup, ontologies: (await call(`${mesh.url}/$/ontologies`)).text };
      };
      const before = await everything();
      await crashPostgres({ empty: true });
      for (const name of ['reasoner', 'query']) mesh.kill(name);
      expect(await everything()).toEqual(before);
      expect(
        (
          await ingest(
            dataset,
            ['item/a', 'item/b'].map((id) => ({ id, _refresh: true })),
          )
        ).json,
      ).toEqual({ 'item/a': 'deleted', 'item/b': 'refreshed' });
    });

    it('take up an overwrite that was made while no reasoner led them', async () => {
      const ontology = vocabulary();
      const subclass = (name) => ({
        ...ontology,
        owl: `${PREFIXES} :Cat rdfs:subClassOf :${name} .`,
        overwrite: true,
      });
      await register(mesh.url, subclass('Pet'));
      await dataset.send('PATCH', '/settings', { ontologies: [ontology.prefix] });
      await dataset.add(':tom a :Cat .');
      mesh.kill('reasoner', 'SIGSTOP');
      const overwriting = register(mesh.url, { ...subclass('Hunter'), jsonldContext: {} });
      await waitFor(
        async () => (await call(`${mesh.url}/$/ontologies/${ontology.prefix}`)).json.jsonldContext,
      );
      for (const name of ['ontology', 'reasoner']) mesh.kill(name);
      await overwriting;
      await waitFor(() => dataset.ask(':tom a :Hunter'));
      expect(await dataset.ask(':tom a :Pet')).toBe(false);
    });
  },
);

describe.runIf(hasSharedData)('with five vocabularies from a registry file', () => {
  const real = (path) => sharedPath('suites/real', path);
  const AS = 'https://www.w3.org/ns/activitystreams';
  const headers = { authorization: 'Bearer secret' };
  let mesh: Mesh;
  let dataset: TestDataset;

  beforeAll(async () => {
    const data = scratchFolder();
    const file = {
      documents: [{ url: AS, file: real('activitystreams/activitystreams.jsonld') }],
      ontologies: [
        { prefix: 'as', namespace: `${AS}#`, jsonldContext: AS },
        { prefix: 'foaf', namespace: 'http://xmlns.com/foaf/0.1/', owlFile: real('foaf/foaf.rdf') },
        { prefix: 'skos', namespace: 'http://www.w3.org/2004/02/skos/core#', owlFile: real('skos/skos.rdf') },
        { prefix: 'prov', namespace: 'http://www.w3.org/ns/prov#', owlFile: real('prov-o/prov-o.ttl') },
        {
          prefix: 'schema',
          namespace: 'https://schema.org/',
          owlFile: real('schemaorg/schemaorg-current-https.ttl'),
        },
      ],
    };
    writeFileSync(join(data, 'registry.json'), JSON.stringify(file));
    mesh = await startMesh({
      data,
      flags: ['--registry-file', join(data, 'registry.json'), '--tokens', 'admin:secret', '--public-read'],
    });
    dataset = await TestDataset.create(mesh.url, {}, headers);
  });

  afterAll(() => mesh.destroy());

  const document =
    hasSharedData && JSON.parse(readFileSync(real('activitystreams/activitystreams.jsonld'), 'utf8'));
  async function roundTrip(triples: string) {
    await dataset.send('PUT', '/data?default', triples, { type: 'application/n-triples' });
    const { json } = await dataset.send('GET', '/data?default&format=json-ld');
    const documentLoader = async (documentUrl) => ({ documentUrl, document });
    const back = await jsonld.toRDF(json, { documentLoader, format: 'application/n-quads' });
    const parse = (text) => new Parser({ format: 'N-Quads' }).parse(text);
    expect(isomorphic(parse(back), parse(triples)), `${triples}\n\n${back}`).toBe(true);
    return json;
  }

  it('reads any graph as JSON-LD that expands to the same triples', async () => {
    const context = (await call(`${mesh.url}/$/context.jsonld`)).json['@context'];
    expect(context[0]).toBe(AS);
    const definitions = [...Object.values(context[1]), ...Object.values(document['@context'])];
    const iris = definitions
      .map((each) => (each?.['@id'] ?? each ?? '').replace(/^as:/, `${AS}#`))
      .filter((id) => id.startsWith('http'));
    const favoured = [
      `${RDF}type`,
      ...['items', 'name', 'content', 'Public', 'published'].map((name) => `${AS}#${name}`),
      'http://xmlns.com/foaf/0.1/name',
      'urn:x:y',
    ];
    const iri = fc
      .oneof(
        fc.constantFrom(...favoured),
        fc.constantFrom(...iris.filter((id) => !id.includes('schema.org'))),
        fc.constantFrom(...iris),
      )
      .map((id) => `<${id}>`);
    const node = fc.oneof(iri, fc.constantFrom('_:a', '_:b', '<urn:s>'));
    const suffix = fc.constantFrom(
      '',
      '@en',
      '@de-at',
      ...['integer', 'dateTime', 'boolean', 'float', 'anyURI'].map((name) => `^^<${XSD}${name}>`),
    );
    const literal = fc
      .tuple(fc.constantFrom('', '01', 'true', 'foaf:name', '@id', 'http://a.test/', 'é'), suffix)
      .map(([text, rest]) => `"${text}"${rest}`);
    const triple = fc
      .tuple(node, iri, fc.oneof(node, literal, fc.constant(`<${RDF}nil>`)))
      .map((terms) => `${terms.join(' ')} .\n`);
    await fc.assert(
      fc.asyncProperty(fc.uniqueArray(triple, { maxLength: 30, size: 'max' }), async (lines) => {
        expect((await roundTrip(lines.join('')))['@context']).toEqual(context);
      }),
      { seed: 6, numRuns: 100, endOnFailure: true },
    );
  });

  it('serves a graph expanded where it can not be compacted', async () => {
    expect(await roundTrip('<urn:s> <urn:p> <foaf:confusing> .\n')).toEqual([
      { '@id': 'urn:s', 'urn:p': [{ '@id': 'foaf:confusing' }] },
    ]);
  });

  it('keeps ingests and past versions from the public', async () => {
    const stranger = new TestDataset(mesh.url, dataset.name);
    expect((await ingest(stranger, [{ id: 'a' }])).status).toBe(401);
    await ingest(dataset, [{ id: 'a' }]);
    const { uri } = (await stranger.call('/-tm-/a', { headers: { accept: 'application/json' } })).json.at(-1);
    expect([(await call(uri)).status, (await call(uri, { headers })).status]).toEqual([401, 200]);
  });
});

it('serves all but records without a database, and says why', async () => {
  const deployment = await deploy();
  try {
    const dataset = await TestDataset.create((await deployment.startServices()).ingest.url);
    await dataset.update('INSERT DATA { :a rdfs:subClassOf :b }');
    expect((await dataset.call('/schema/classes')).json.roots).toHaveLength(1);
    for (const answer of [await ingest(dataset, [{ id: 'a' }]), await dataset.call('/a')])
      expect(answer.json).toMatchObject({ status: 501, detail: expect.stringContaining('--database') });
  } finally {
    await deployment.destroy();
  }
});
