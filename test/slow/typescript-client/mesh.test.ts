// The client against a mesh of its own, which these tests may break.
import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import {
  BadRequestError,
  connect,
  connectServer,
  ConnectionError,
  GoneError,
  namespace,
  NotFoundError,
  quad,
  RevisionChangedError,
  sparql,
} from '#client';
import { QueryEngine } from '@comunica/query-sparql';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { SELECT } from '@tpluscode/sparql-builder';
import { build } from 'esbuild';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { connectNats } from '../../../libs/client/src/nats/index.js';
import { CorollaryModule, OnCommit } from '../../../libs/client/src/nest/index.js';
import { hostileText, people, Person } from '../../../libs/client/src/testing/arbitraries.js';
import { launchBrowser } from '../../support/browser.js';
import { scratchFolder } from '../../support/command.js';
import { datasetFixture, EX, PREFIXES } from '../../support/dataset.js';
import { startMesh, type Mesh } from '../../support/mesh.js';
import { run, runTypeScript } from '../../support/program.js';
import { startProxy } from '../../support/proxy.js';
import { waitFor } from '../../support/wait.js';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const ex = namespace(EX);
const fact = (value) => quad(ex.a, ex.p, value);
const added = ({ asserted }) => asserted.added.map(({ object }) => object.value).join();

let mesh: Mesh;
beforeAll(async () => {
  mesh = await startMesh();
});
afterAll(() => mesh.destroy());

const it = test.extend(datasetFixture(() => mesh.url)).extend({
  shop: ({ dataset }, use) => use(connect(dataset.url)),
  // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern to find what a fixture needs
  nats: async ({}, use) => {
    const nats = await connectNats(mesh.natsUrl);
    await use(nats);
    await nats.close();
  },
});

/** A connection whose open requests can all be cut, and kept from coming back. */
function breakable(url: string) {
  let cut = new AbortController();
  const fetch = (target, init) =>
    globalThis.fetch(target, { ...init, signal: AbortSignal.any([init.signal, cut.signal]) });
  return {
    connection: connect(url, { fetch }),
    async during(work) {
      cut.abort();
      await work();
      cut = new AbortController();
    },
  };
}

describe('values', () => {
  it('carries any string through a parameter, a change and the feed, unchanged', async ({ shop }) => {
    const texts = [...new Set(fc.sample(hostileText, { seed: 10, numRuns: 500 }))].sort();
    await shop.update(sparql`INSERT DATA { ${texts.map((text) => sparql`${ex.a} ${ex.p} ${text} .`)} }`);
    const { value: commit } = await shop.changes({ follow: false }).next();
    const rows = await shop.select('SELECT ?o { VALUES ?o { ?texts } ?s ?p ?o }', { parameters: { texts } });
    for (const terms of [
      rows.map(({ o }) => o),
      ...[commit.asserted.added, await shop.fetch()].map((quads) => quads.map(({ object }) => object)),
    ])
      expect(terms.map(({ value }) => value).sort()).toEqual(texts);
    expect((await shop.write({ delete: texts.map(fact) })).asserted.removed).toBe(texts.length);
  });

  it.for([undefined, ex.g])(
    'saves any objects over the last, and gets them back (%s)',
    async (graph, { shop }) => {
      const repository = shop.objects(Person, { graph });
      let previous = [];
      for (const all of fc.sample(people, { seed: 10, numRuns: 12 })) {
        await repository.save(all);
        for (const { id } of previous.slice(all.length)) await repository.delete(id);
        expect(await repository.all()).toStrictEqual(all);
        expect(await repository.get(all[0].id)).toStrictEqual(all[0]);
        expect(await shop.graph(graph).isIsomorphicWith(Person.toQuads(all))).toBe(true);
        previous = all;
      }
      expect([await repository.has(previous[0].id), await repository.has(ex.nobody)]).toEqual([true, false]);
      expect(await repository.get(ex.nobody)).toBeUndefined();
    },
  );

  it('keeps unmapped triples and shared blank nodes when it saves', async ({ shop }) => {
    const home = { street: 'Main' };
    const [ada, bob] = ['ada', 'bob'].map((name) => ({
      id: EX + name,
      name,
      nicknames: [],
      friends: [],
      addresses: [home],
    }));
    const repository = shop.objects(Person);
    await repository.save([ada, bob]);
    await shop.write({ add: quad(ex.ada, ex.unmapped, 1) });
    await Promise.all(['Ada', 'A.'].map((name) => repository.save({ ...ada, name, addresses: [] })));
    expect(await repository.get(ex.bob)).toEqual(bob);
    expect(await shop.graph().find(ex.ada, ex.name)).toHaveLength(1);
    await repository.delete(ex.ada);
    await repository.delete(ex.bob);
    expect(await shop.fetch()).toEqual([quad(ex.ada, ex.unmapped, 1)]);
  });
});

describe('other libraries', () => {
  it('Comunica queries a graph as a source, through blank nodes', async ({ shop }) => {
    await shop.load(`${PREFIXES} :a :p [ :q 1 ], [ :q 2 ] .`, { graph: ex.g });
    const query = `${PREFIXES} SELECT ?n { :a :p ?b . ?b :q ?n } ORDER BY ?n`;
    const rows = await (
      await new QueryEngine().queryBindings(query, { sources: [shop.graph(ex.g)] })
    ).toArray();
    expect(rows.map((row) => row.get('n').value)).toEqual(['1', '2']);
  });

  it('a value stays one term inside a built query', async ({ shop }) => {
    const texts = [...new Set(fc.sample(hostileText, { seed: 11, numRuns: 100 }))];
    await shop.write({ add: texts.map(fact) });
    const query = SELECT`?o`.WHERE`VALUES ?o { ${sparql`${texts}`} } ?s ${ex.p} ?o`;
    expect((await shop.select(query)).map(({ o }) => o.value).sort()).toEqual(texts.sort());
  });
});

describe('lost connections', () => {
  it('applies a write once, though its answer was lost', async ({ dataset, shop }) => {
    let losses = 0;
    const fetch = async (url, init) => {
      const response = await globalThis.fetch(url, init);
      if (init.method === 'GET' || ++losses % 3 === 0) return response;
      await response.text();
      throw new TypeError('fetch failed');
    };
    const flaky = connect(dataset.url, { fetch });
    await flaky.update(`${PREFIXES} INSERT DATA { [] :p 1 }`);
    await flaky.load(() => new Blob([`${PREFIXES} [] :p 2 .`]).stream());
    expect([losses, await shop.revision(), await shop.graph().size()]).toEqual([6, 2, 2]);
    await expect(flaky.load(new Blob(['']).stream())).rejects.toThrow(ConnectionError);
  });

  it('throws on a result that is cut short, and stops one that is aborted', async ({ dataset, shop }) => {
    await shop.write({ add: Array.from({ length: 2000 }, (_, index) => fact(index)) });
    const proxy = await startProxy(() => mesh.url);
    const endless = 'SELECT * { ?a ?b ?c . ?d ?e ?f }';
    const read = async (rows, onRow) => {
      for await (const row of rows) onRow(row);
    };
    const cut = read(connect(`${proxy.url}/${dataset.name}`).select(endless), () => proxy.close());
    await expect(cut).rejects.toMatchObject({ constructor: ConnectionError, code: 'response-cut' });
    const stop = new AbortController();
    const aborted = read(shop.select(endless, { signal: stop.signal }), () => stop.abort());
    await expect(aborted).rejects.toMatchObject({ name: 'AbortError' });
  });

  it('resumes the change feed, until the dataset is another', async ({ dataset, shop }) => {
    const { connection, during } = breakable(dataset.url);
    const feed = connection.changes({ since: 0, predicates: [ex.p], rejections: true });
    await shop.write({ add: fact(1) });
    expect(added((await feed.next()).value)).toBe('1');
    await during(async () => {
      await shop.write({ add: quad(ex.a, ex.other, 0) });
      await shop.write('nonsense').catch(() => undefined);
      await shop.write({ add: fact(2) });
    });
    expect((await feed.next()).value).toMatchObject({ revision: 3, problem: { status: 400 } });
    expect(added((await feed.next()).value)).toBe('2');
    await during(async () => {
      await shop.server.delete(shop.name);
      await shop.server.create(shop.name);
      for (let count = 0; count < 5; count++) await shop.write({ add: fact(count) });
    });
    await expect(feed.next()).rejects.toThrow(GoneError);
  });

  it('keeps a live query exact, duplicates included', async ({ dataset, shop }) => {
    const { connection, during } = breakable(dataset.url);
    await shop.write({ add: [fact(1), quad(ex.b, ex.p, 1), fact(2)] });
    const live = connection.live('SELECT ?o { ?s ?p ?o }');
    const deltas = live[Symbol.asyncIterator]();
    const values = (rows) =>
      rows
        .map(({ o }) => o.value)
        .sort()
        .join();
    const next = async () => {
      const { revision, added, removed } = (await deltas.next()).value;
      return `${revision}: +${values(added)} -${values(removed)} =${values(live.rows)}`;
    };
    expect([await next(), live.variables]).toEqual(['1: +1,1,2 - =1,1,2', ['o']]);
    await shop.write({ add: fact(3) });
    expect(await next()).toBe('2: +3 - =1,1,2,3');
    await during(async () => {
      await shop.write({ delete: fact(1) });
      await shop.write({ add: fact(4) });
    });
    expect(await next()).toBe('4: +4 -1 =1,2,3,4');
    await deltas.return();
    await expect(shop.live('nonsense')[Symbol.asyncIterator]().next()).rejects.toThrow(BadRequestError);
  });
});

describe('over NATS', () => {
  it('publishes in order, large or small, once for each key, and tells each outcome', async ({
    nats,
    shop,
  }) => {
    const publisher = nats.publisher(shop.name);
    const commits = (await nats.consumer(shop.name))[Symbol.asyncIterator]();
    const long = Array.from({ length: 3 }, (_, index) => fact(String(index).repeat(500_000)));
    const [large, small] = await Promise.all([
      publisher.write({ add: long }),
      publisher.update('DELETE WHERE { ?s ?p ?o }', { parameters: { s: ex.a }, idempotencyKey: 'k' }),
    ]);
    expect([large.sequence, small]).toEqual([1, { sequence: 2, writeId: 'k', duplicate: false }]);
    expect(await publisher.write({}, { idempotencyKey: 'k' })).toEqual({ ...small, duplicate: true });
    expect(await publisher.outcome(small)).toEqual({
      revision: 2,
      asserted: { added: 0, removed: 3 },
      inferred: { added: 0, removed: 0 },
    });
    expect((await commits.next()).value.asserted.added).toEqual(long);
    await expect(publisher.outcome(await publisher.write({}, { ifRevision: 1 }))).rejects.toThrow(
      RevisionChangedError,
    );

    await expect(nats.publisher('missing').write({})).rejects.toThrow(NotFoundError);
    await expect(nats.consumer('missing')).rejects.toThrow(NotFoundError);
    await expect(nats.publisher('a.>').write({})).rejects.toThrow(BadRequestError);
  });

  it('resumes a named consumer at the commit that it had not finished', async ({ nats, shop }) => {
    const take = async (count: number, options = {}) => {
      const seen = [];
      for await (const commit of await nats.consumer(shop.name, { name: 'mailer', ...options }))
        if (seen.push(added(commit)) === count) break;
      return seen;
    };
    for (const value of [1, 2, 3]) await shop.write({ add: fact(value) });
    expect(await take(2, { since: 0 })).toEqual(['1', '2']);
    expect(await take(2, { since: 0 })).toEqual(['2', '3']);
    await shop.server.delete(shop.name);
    await shop.server.create(shop.name);
    await shop.write({ add: fact(4) });
    await expect(take(1)).rejects.toThrow(GoneError);
    expect(await take(1, { since: 0, reset: true })).toEqual(['4']);
  });

  it('in NestJS, tries a commit again, and goes on where the last run stopped', async ({ shop }) => {
    const seen = [];
    class Listener {
      hear(commit) {
        if (seen.push(added(commit)) === 1) throw new Error('not yet');
      }
    }
    OnCommit({ name: 'listener' })(
      Listener.prototype,
      'hear',
      Object.getOwnPropertyDescriptor(Listener.prototype, 'hear'),
    );
    class App {}
    const corollary = CorollaryModule.forRootAsync({
      useFactory: async () => ({ dataset: shop.name, nats: mesh.natsUrl }),
    });
    Module({ imports: [corollary], providers: [Listener] })(App);
    const start = () => NestFactory.createApplicationContext(App, { logger: false, abortOnError: false });

    let app = await start();
    await shop.write({ add: fact(1) });
    await waitFor(() => seen.length === 2);
    await app.close();
    await shop.write({ add: fact(2) });
    app = await start();
    await waitFor(() => seen.length === 3);
    await app.close();
    expect(seen).toEqual(['1', '1', '2']);
  });
});

it('bundles without any of Node, and works in a browser', async ({ shop }) => {
  const { outputFiles } = await build({
    stdin: { contents: "export * from 'corollary/client'", resolveDir: ROOT },
    tsconfigRaw: {},
    bundle: true,
    platform: 'browser',
    globalName: 'corollary',
    write: false,
  });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.route('**/blank', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto(`${mesh.url}/blank`);
  await page.addScriptTag({ content: outputFiles[0].text });
  const seen = await page.evaluate(async (url) => {
    const { blankNode, connect, namespace, quad, sparql } = globalThis.corollary;
    const [shop, ex] = [connect(url), namespace('urn:')];
    const deltas = shop.live('SELECT ?o { ?s ?p ?o }')[Symbol.asyncIterator]();
    await deltas.next();
    await shop.load(new File(['<urn:a> <urn:p> "é" .'], 'data.nt'));
    const live = (await deltas.next()).value.added[0].o.value;
    await deltas.return();
    await shop.load(new Blob(['[] <urn:p> 1 .']).stream());
    await shop.write({ add: quad(ex.a, ex.q, true) });
    const triples = [quad(ex.a, ex.p, 'é'), quad(blankNode(), ex.p, 1), quad(ex.a, ex.q, true)];
    return {
      live,
      rows: (await shop.select(sparql`SELECT * { ?s ${ex.p} ?o }`)).length,
      matches: (await shop.graph().match(ex.a).toArray()).length,
      isSame: await shop.graph().isIsomorphicWith(triples),
      error: await shop.ask('nonsense').catch(({ name }) => name),
    };
  }, shop.url);
  expect(seen).toEqual({ live: 'é', rows: 2, matches: 2, isSame: true, error: 'BadRequestError' });
});

it("the manual's code compiles strictly, and prints what it shows", async () => {
  const manual = readFileSync(join(ROOT, 'docs/client.md'), 'utf8');
  const source = [...manual.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code).join('\n');
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const app = join(folder, 'app');
  mkdirSync(join(app, 'node_modules'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  symlinkSync(ROOT, join(app, 'node_modules/corollary'));

  const program = source
    .replaceAll('http://localhost:3030', mesh.url)
    .replaceAll('nats://localhost:4222', mesh.natsUrl);
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true, skipLibCheck: true };
  const shown = [...source.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(shown.length).toBeGreaterThan(10);
  expect((await runTypeScript(app, program, decorators)).trimEnd().split('\n')).toEqual(shown);
});

it('the access-control example prints what its README shows', async () => {
  const folder = join(ROOT, 'examples/access-control');
  const [, shown] = /^```text\n(.*?)^```/ms.exec(readFileSync(join(folder, 'README.md'), 'utf8'));
  const env = { ...process.env, COROLLARY_URL: mesh.url, COROLLARY_NATS: mesh.natsUrl };
  expect(await run(process.execPath, [join(folder, 'run.js')], { env })).toBe(shown);
});

// Last, since the mesh takes a moment to settle afterwards.
it('a publisher and a consumer lose and repeat nothing when NATS is killed', async ({ nats, shop }) => {
  const consumer = await nats.consumer(shop.name, { name: 'survivor' });
  const seen = [];
  const consuming = (async () => {
    for await (const commit of consumer) if (seen.push(added(commit)) === 20) consumer.close();
  })();
  const values = Array.from({ length: 20 }, (_, index) => String(index));
  for (const value of values) {
    if (value === '10') mesh.kill('nats');
    await nats.publisher(shop.name).write({ add: fact(value) });
  }
  await consuming;
  expect(seen).toEqual(values);
  await waitFor(() => connectServer(mesh.url).datasets());
});
