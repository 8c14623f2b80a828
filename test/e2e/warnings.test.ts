import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished } from 'vitest';
import { connect, namedNode, quad } from '#client';
import { connectNats } from '../../libs/client/src/nats/index.js';
import { runCommand, scratchFolder } from '../support/command.js';
import { call, EX } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';
import { putDocument, vocabulary } from '../support/records.js';

const type = 'application/ld+json';
const PLAIN = { sku: 'k1', price: 3 };
const LOSSY = { '@id': 'urn:a', 'urn:p': 1, 'größe<b>': 2 };
const MISSPELT = `@prefix : <${EX}> .\n[(?person :age ?a) -> (?persno a :Aged)]`;
const INSERT = 'INSERT DATA { <urn:a> <urn:p> <urn:b> }';
const triple = quad(namedNode('urn:a'), namedNode('urn:p'), namedNode('urn:b'));

const warning = (code: string, words: string) =>
  expect.objectContaining({ code, detail: expect.stringContaining(words) });
const DROPPED = [warning('dropped-key', '"größe<b>"')];
const inHeader = ({ headers }) => JSON.parse(headers.get('corollary-warnings'));

describe('warnings over HTTP', () => {
  it('are in a receipt, its repeat, its dry run and its later look-up', async ({ dataset }) => {
    const send = (path: string, headers = {}) => dataset.send('POST', path, LOSSY, { type, headers });
    expect((await send('/data?dryRun')).json.warnings).toEqual(DROPPED);
    const first = await send('/data', { 'idempotency-key': 'k' });
    expect(first.json.warnings).toEqual(DROPPED);
    expect(inHeader(first)).toEqual(DROPPED);
    expect((await send('/data', { 'idempotency-key': 'k' })).json).toEqual(first.json);
    expect((await dataset.call('/writes/1')).json).toEqual(first.json);

    const clean = await dataset.send('POST', '/patch', { add: '<urn:a> <urn:p> 2 .' });
    expect(clean.json).not.toHaveProperty('warnings');
    expect(inHeader(clean)).toBeNull();
  });

  it('are in the header or the page of an update, and stay with the write', async ({ dataset }) => {
    const expected = [warning('unknown-option', 'Did you mean "infer"?')];
    const direct = await dataset.update(INSERT, '/update?infre=false');
    expect([direct.status, inHeader(direct)]).toEqual([204, expected]);
    expect((await dataset.call('/writes/1')).json.warnings).toEqual(expected);
    const form = new URLSearchParams({ update: INSERT, '<b>': '' });
    const page = await dataset.send('POST', '/update', form, { headers: { accept: 'text/html' } });
    expect(page.text).toContain('Warning: The parameter "&lt;b&gt;"');
  });

  it('fit a header, however many and long they are', async ({ dataset }) => {
    const keys = Array.from({ length: 300 }, (_, index) => [`${index}${'語'.repeat(5000)}`, 1]);
    const response = await dataset.send(
      'POST',
      '/data',
      { 'urn:p': 1, ...Object.fromEntries(keys) },
      { type },
    );
    expect(response.json.warnings).toHaveLength(20);
    expect(response.json.warnings.at(-1).count).toBe(281);
    expect(response.headers.get('corollary-warnings').length).toBeLessThan(3001);
  });

  it('come from each way in which JSON-LD arrives, and what reads as nothing is refused', async ({
    dataset,
  }) => {
    const { prefix, namespace } = vocabulary();
    const ways = {
      graph: (document) => dataset.call('/data?default', { method: 'PUT', body: document, type }),
      change: (document) => dataset.call('/patch', { method: 'POST', body: { add: document } }),
      upload(document) {
        const body = new FormData();
        body.set('file', new File([JSON.stringify(document)], 'a.jsonld'));
        return dataset.call('/upload', { method: 'POST', body });
      },
      async load(document) {
        await putDocument(mesh.url, `${namespace}document`, document);
        return dataset.call('/update', {
          method: 'POST',
          body: new URLSearchParams({ update: `LOAD <${namespace}document>` }),
        });
      },
      registry: (document) =>
        call(`${mesh.url}/$/ontologies`, {
          method: 'POST',
          body: { prefix, namespace, owl: JSON.stringify(document) },
        }),
    };
    for (const [way, send] of Object.entries(ways)) {
      const { status, json } = await send(PLAIN);
      expect([status, json.code], way).toEqual([400, 'no-triples']);
      expect((await send(LOSSY)).json.warnings, way).toEqual(DROPPED);
    }
    await call(`${mesh.url}/$/ontologies/${prefix}`, { method: 'DELETE' });
    expect((await ways.graph({ '@graph': [] })).json.asserted.removed).toBe(1);
  });

  it('count the records that lose a key together, and keep a misspelt command from replacing one', async ({
    dataset,
  }) => {
    const lines = ['a', 'b', 'c'].map((id) =>
      JSON.stringify({ '@context': {}, '@id': id, 'urn:p': 1, sku: 2 }),
    );
    const response = await dataset.send('POST', '/ingest?base=urn:x', lines.join('\n'));
    expect(Object.keys(response.json)).toEqual(['a', 'b', 'c']);
    expect(inHeader(response)).toMatchObject([
      { code: 'ignored-option' },
      { code: 'dropped-key', line: 1, count: 3 },
    ]);
    const bare = await dataset.send('POST', '/ingest', { '@context': {}, '@id': 'd', sku: 2 });
    expect(inHeader(bare)).toContainEqual(warning('no-triples', 'is stored'));
    const misspelt = await dataset.call('/ingest', { method: 'POST', body: { id: 'a', _delet: true } });
    expect(misspelt.json.detail).toContain('Did you mean "_delete"');
  });

  it('tell of rules, of empty bodies, and of options that have no effect', async ({ dataset }) => {
    expect((await dataset.putRules(MISSPELT)).warnings).toMatchObject([
      { code: 'unbound-variable', line: 2, column: 24 },
    ]);
    expect((await dataset.putRules('# Gone')).warnings).toEqual([warning('empty-rule-file', 'are gone')]);
    const square = { iri: 'urn:other', parameters: ['x'], expression: '?x * ?x' };
    for (const [method, path, body, code, words] of [
      ['PUT', '/rules/main?base=urn:x', '-> (a b c).', 'ignored-option', '"base"'],
      ['PUT', '/functions?iri=urn:f', square, 'ignored-option', '"iri"'],
      ['PATCH', '/settings?regime=rdfs', {}, 'unknown-option', '"regime"'],
      ['POST', '/patch?skipInvalid', 'A <urn:a> <urn:p> <urn:b> .', 'ignored-option', '"skipInvalid"'],
      ['PUT', '/backup', '', 'empty-backup', 'no data'],
    ])
      expect((await dataset.send(method, path, body)).json.warnings, path).toEqual([warning(code, words)]);
  });

  it('give way to a refusal where a safeguard is misspelt or has no effect', async ({ dataset }) => {
    const body = 'A <urn:a> <urn:p> <urn:b> .';
    const refusals = await Promise.all([
      dataset.call('/patch?dry-run=true', { method: 'POST', body }),
      dataset.call('/patch', { method: 'POST', body, headers: { 'corollary-if-revison': '9' } }),
      dataset.call('/update', { method: 'POST', body: new URLSearchParams({ update: INSERT, dryrun: '' }) }),
      dataset.call('/update', {
        method: 'POST',
        body: new URLSearchParams({ update: INSERT, 'using-graph': 'urn:g' }),
      }),
      dataset.call('/settings', { method: 'PATCH', body: { regmie: 'rdfs' } }),
      call(`${mesh.url}/$/datasets/${dataset.name}?dryRun=true`, { method: 'DELETE' }),
      call(`${mesh.url}/$/ontologies/none?dryRun=true`, { method: 'DELETE' }),
    ]);
    expect(refusals.map(({ status }) => status)).toEqual(refusals.map(() => 400));
    expect(refusals[0].json.detail).toContain('Did you mean "dryRun"?');
    expect(refusals[4].json.detail).toContain('Did you mean "regime"?');
    expect((await dataset.call('/status')).json.revision).toBe(0);
  });

  it("are in the header of a read, but not for what Fuseki's clients send", async ({ dataset }) => {
    const ask = `/sparql?query=ASK{}`;
    expect(inHeader(await dataset.call(`${ask}&infre=false`))).toEqual([
      warning('unknown-option', '"infer"?'),
    ]);
    expect(inHeader(await dataset.call('/changes?sinse=0'))).toEqual([warning('unknown-option', '"since"?')]);
    expect(inHeader(await dataset.call('/validate?graph=urn:g'))).toEqual([
      warning('ignored-option', '"graph"'),
    ]);
    expect(inHeader(await dataset.call(`${ask}&timeout=5s`))).toEqual([warning('ignored-option', 'seconds')]);
    const habits =
      'format=json&output=json&results=json&force-accept=text/plain&callback=f&stylesheet=s&timeout=5&default-graph-uri=&_=1';
    expect(inHeader(await dataset.call(`${ask}&${habits}`))).toBeNull();
    expect(inHeader(await dataset.update(INSERT, '/update?format=json&output=json'))).toBeNull();
  });
});

describe('warnings over NATS', () => {
  it('are in the receipt of an outcome, in ASCII', async ({ dataset, nats }) => {
    const next = await nats.outcomes(dataset.name);
    const write = async (body: string, headers) => {
      await nats.publish(`corollary.write.${dataset.name}`, body, headers);
      return next();
    };
    const headers = { 'Content-Type': type, 'Corollary-Options': 'infer=false', 'Corollary-Colour': 'red' };
    const receipt = (await write(JSON.stringify(LOSSY), headers)).headers.get('Corollary-Receipt');
    expect(receipt).toMatch(/^[ -~]+$/);
    expect(JSON.parse(receipt).warnings).toEqual([
      warning('unknown-option', 'colour'),
      warning('ignored-option', '"infer"'),
      ...DROPPED,
    ]);
    for (const [body, sent, words] of [
      [JSON.stringify(PLAIN), { 'Content-Type': type }, 'no-triples'],
      ['', { 'Corollary-Option': 'graph=urn:g' }, 'corollary-options'],
      ['', { 'Corollary-Options': 'grpah=urn:g' }, 'Did you mean'],
      ['', { 'Corollary-Options': 'ifMatch=1' }, 'no effect'],
    ]) {
      const { subject, text } = await write(body, sent);
      expect([subject, text]).toEqual([`corollary.reject.${dataset.name}`, expect.stringContaining(words)]);
    }
  });
});

describe("the client's warnings", () => {
  it("join the server's, and a misspelt safeguard stops the call", async ({ dataset }) => {
    const connection = connect(dataset.url);
    const options = { mediaType: type, colour: 'red' };
    for (const target of [connection, connection.dryRun()])
      expect((await target.load(JSON.stringify(LOSSY), options)).warnings).toEqual([
        warning('unknown-option', '"colour"'),
        ...DROPPED,
      ]);
    await expect(connection.write({ add: triple }, { dryRun: true })).rejects.toThrow('"dryRun"');
    await expect(connection.write({ adds: triple })).rejects.toThrow('Did you mean "add"?');
    await expect(connection.load('', { replace: true, graphName: 'urn:g' })).rejects.toThrow('"graph"?');
    await expect(connection.update('DELETE WHERE { ?s ?p ?o }', { params: { s: 1 } })).rejects.toThrow(
      '"parameters"?',
    );
    expect((await connection.write([triple])).revision).toBe(2);
    expect(await dataset.count()).toBe(2);
  });

  it('are in the outcome of a publisher', async ({ dataset }) => {
    const { namespace } = vocabulary();
    await putDocument(mesh.url, namespace, LOSSY);
    const nats = await connectNats({ servers: mesh.natsUrl, ...mesh.natsOptions });
    onTestFinished(() => nats.close());
    const publisher = nats.publisher(dataset.name);
    const published = await publisher.update(`LOAD <${namespace}>`, { infer: false });
    expect((await publisher.outcome(published)).warnings).toEqual([
      warning('ignored-option', '"infer"'),
      ...DROPPED,
    ]);
    await expect(nats.consumer(dataset.name, { nmae: 'billing' })).rejects.toThrow('"name"?');
  });
});

describe("the command line's warnings", () => {
  const cwd = scratchFolder();
  afterAll(() => rmSync(cwd, { recursive: true }));
  writeFileSync(join(cwd, 'aged.rules'), MISSPELT);
  writeFileSync(join(cwd, 'lossy.jsonld'), JSON.stringify(LOSSY));

  it('go to stderr with their file, and leave the exit code alone', async ({ dataset }) => {
    const files = ['lossy.jsonld', '--rules', 'aged.rules'];
    const run = (...parameters) => runCommand(parameters, { cwd, env: { COROLLARY_URL: mesh.url } });
    for (const { code, stdout, stderr } of await Promise.all([
      run('load', dataset.name, ...files),
      run('reason', ...files),
    ])) {
      expect(code).toBe(0);
      expect(stdout).not.toContain('Warning');
      expect(stderr).toMatch(
        /^Warning: aged.rules: Line 2, column 24: .*\nWarning: lossy.jsonld: .*größe.*\n$/,
      );
    }
  });
});
