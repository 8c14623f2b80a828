import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import {
  BadRequestError,
  blankNode,
  Change,
  ConflictError,
  connect,
  connectServer,
  GoneError,
  literal,
  namespace,
  NotFoundError,
  quad,
  RefusedError,
  RevisionChangedError,
  sparql,
} from '#client';
import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, EX, PREFIXES } from '../support/dataset.js';
import { it as meshTest, mesh } from '../support/fixtures.js';

const ex = namespace(EX);
const parent = (child: string, of: string) => quad(ex[child], ex.parent, ex[of]);
const short = (quads) =>
  quads
    .map((each) =>
      [each.subject, each.predicate, each.object].map(({ value }) => value.replace(EX, '')).join(' '),
    )
    .sort();

const it = meshTest.extend({ shop: ({ dataset }, use) => use(connect(dataset.url)) });

describe('a connection', () => {
  it('writes, reads, explains and withdraws a deduction', async ({ shop }) => {
    await shop.putRules('family', ANCESTOR_RULES);
    const receipt = await shop.write({ add: [parent('a', 'b'), parent('b', 'c')] });
    expect(receipt).toEqual({
      revision: 2,
      asserted: { added: 2, removed: 0 },
      inferred: { added: 3, removed: 0 },
    });

    const query = sparql`SELECT ?who ?none { ${ex.a} ${ex.ancestor} ?who } ORDER BY ?who`;
    const rows = await shop.select(query);
    expect(rows).toEqual([{ who: ex.b }, { who: ex.c }]);
    expect([rows.variables, rows.revision]).toEqual([['who', 'none'], 2]);
    expect(await shop.select(query, { infer: false })).toEqual([]);
    expect(await (await shop.query(query, { accept: 'text/csv' })).text()).toContain(`${EX}c,\r\n`);
    expect(await shop.ask(`ASK { ?s ?p ?o } ${' '.repeat(3000)}`, { parameters: { s: ex.b } })).toBe(true);
    expect(short(await shop.construct(sparql`DESCRIBE ${ex.b}`))).toEqual(['b ancestor c', 'b parent c']);
    expect(await shop.explain(ex.a, ':ancestor', ex.c)).toMatchObject({
      holds: true,
      proof: { rule: 'ancestor' },
    });
    const { files } = await shop.rules();
    expect(files[0].rules).toHaveLength(2);
    expect(await shop.ruleFiles()).toEqual([files[0].name]);
    expect(await shop.getRules('family')).toBe(ANCESTOR_RULES);

    const preview = await shop.dryRun().write({ delete: parent('b', 'c') });
    expect(short(preview.inferred.removed)).toEqual(['a ancestor c', 'b ancestor c']);
    expect(await shop.revision()).toBe(2);
    expect((await shop.update(`${PREFIXES} DELETE DATA { :b :parent :c }`)).inferred.removed).toBe(2);
    expect(await shop.explain(ex.a, ex.ancestor, ex.c)).toMatchObject({ holds: false, candidates: [{}, {}] });
    expect((await shop.deleteRules('family')).inferred.removed).toBe(1);
  });

  it('loads text, files, streams and quads, and fetches them back', async ({ shop }) => {
    await shop.load(`${PREFIXES} :a :p "text" .`);
    await shop.load(new File([`{"@id": "${EX}a", "${EX}p": "file"}`], 'DATA.JSONLD'));
    await shop.load([quad(ex.a, ex.p, 'quads', ex.ignored)], { graph: ex.g });
    const lines = Array.from({ length: 3000 }, (_, index) =>
      Buffer.from(`<${EX}s${index}> <${EX}p> "é" .\n`),
    );
    const progress = [];
    const onProgress = (bytes) => progress.push(bytes);
    const { count } = await shop.load(Readable.from(lines), { graph: ex.big, onProgress });
    expect([count, progress.at(-1)]).toEqual([3000, Buffer.concat(lines).length]);

    expect(short(await shop.fetch({ graph: 'default' }))).toEqual(['a p file', 'a p text']);
    expect((await shop.deleteGraph(ex.big)).asserted.removed).toBe(3000);
    await shop.load([], { graph: 'default', replace: true });
    expect(await shop.fetch()).toEqual([quad(ex.a, ex.p, 'quads', ex.g)]);
  });

  it('keeps nothing of a stream that fails, and throws its error', async ({ shop }) => {
    async function* broken() {
      yield Buffer.from(`<${EX}a> <${EX}p> 1 .\n`);
      throw new RangeError('the disk failed');
    }
    await expect(shop.load(broken())).rejects.toThrow(RangeError);
    expect((await shop.write({})).revision).toBe(1);
  });

  it('names each failure', async ({ shop }) => {
    await expect(shop.select('SELECT * {\n ?s ?p }')).rejects.toMatchObject({
      constructor: BadRequestError,
      code: 'sparql-syntax',
      line: 2,
      message: expect.stringMatching(/^Line 2, column \d+: (?!Line)/),
    });
    await expect(shop.load(Readable.from(['nonsense']))).rejects.toThrow(BadRequestError);
    await expect(shop.select('ASK {}')).rejects.toMatchObject({ code: 'unexpected-response' });
    await expect(shop.server.dataset('no/such').settings()).rejects.toThrow(NotFoundError);
    const large = async function* () {
      for (let count = 0; count < 1000; count++) yield Buffer.alloc(1 << 16, ' ');
    };
    await expect(shop.server.dataset('missing').load(large())).rejects.toThrow(NotFoundError);
    await expect(shop.server.create(shop.name)).rejects.toThrow(ConflictError);
    await expect(shop.changes({ since: 99 }).next()).rejects.toThrow(GoneError);
    const first = await shop.write({ add: parent('a', 'b') }, { idempotencyKey: 'k' });
    expect(await shop.write({ add: parent('a', 'b') }, { idempotencyKey: 'k' })).toEqual(first);
    await expect(shop.write({}, { idempotencyKey: 'k' })).rejects.toThrow(RefusedError);
    await expect(shop.write({}, { ifRevision: 0 })).rejects.toThrow(RevisionChangedError);
    await expect(shop.ask('ASK {}', { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });

  it('manages datasets, settings and backups', async ({ shop }) => {
    await shop.changeSettings({ regime: 'owl-rl' });
    await shop.load(`${PREFIXES} :a a :A, :B . :A owl:disjointWith :B .`);
    expect(await shop.validate()).toMatchObject({ valid: false });
    const server = connectServer(`${mesh.url}/`);
    const copy = await server.create(`${shop.name}-copy`);
    await copy.restore(gzipSync(await (await shop.backup()).text()));
    expect(await copy.settings()).toEqual(await shop.settings());
    expect(await copy.graph().isIsomorphicWith(shop.graph())).toBe(true);
    expect(await server.datasets()).toContainEqual({ ...(await copy.info()), state: 'active' });
    await server.delete(copy.name);
    await expect(copy.info()).rejects.toThrow(NotFoundError);
  });

  it('pages and follows commits', async ({ shop }) => {
    await shop.write({ add: quad(ex.a, ex.p, literal('x', 'en'), ex.g) }, { idempotencyKey: 'first' });
    const paged = [];
    for await (const commit of shop.changes({ follow: false })) paged.push(commit);
    expect(paged).toMatchObject([
      { writeId: 'first', asserted: { added: [quad(ex.a, ex.p, literal('x', 'en'), ex.g)] } },
    ]);

    const stop = new AbortController();
    const seen = [];
    for await (const { revision } of shop.changes({ since: 0, signal: stop.signal })) {
      if (seen.push(revision) === 1) await shop.write({});
      else stop.abort();
    }
    expect(seen).toEqual([1, 2]);
  });
});

describe('a transaction', () => {
  it('applies its adds and deletes in order, as one write, unless it throws', async ({ shop }) => {
    const receipt = await shop.transaction((tx) =>
      tx.add([parent('a', 'b'), parent('b', 'c')]).delete(parent('a', 'b')),
    );
    expect([receipt.revision, short(await shop.fetch())]).toEqual([1, ['b parent c']]);
    const failing = shop.transaction((tx) => {
      tx.add(parent('x', 'y'));
      throw new RangeError();
    });
    await expect(failing).rejects.toThrow(RangeError);
    expect(await shop.revision()).toBe(1);
  });

  it('runs again when another write came after its read', async ({ shop }) => {
    await shop.write(new Change().add(quad(ex.stock, ex.count, 0)));
    const increment = (interference, attempts?) =>
      shop.transaction(
        async (tx) => {
          const [old] = await tx.fetch();
          await interference.pop()?.();
          tx.delete(old).add(quad(ex.stock, ex.count, Number(old.object.value) + 1));
        },
        { conditional: true, attempts },
      );
    await increment([() => increment([])]);
    expect(short(await shop.fetch())).toEqual(['stock count 2']);
    await expect(increment([() => increment([])], 1)).rejects.toThrow(RevisionChangedError);
  });
});

describe('a graph', () => {
  it.for([undefined, ex.g])('adds, finds, counts, compares and deletes (%s)', async (name, { shop }) => {
    await shop.changeSettings({ unionDefaultGraph: false });
    await shop.write({ add: quad(ex.a, ex.p, 'elsewhere', ex.other) });
    const graph = shop.graph(name);
    const triples = (node) => [quad(ex.a, ex.p, node), quad(node, ex.p, -1), parent('a', 'b')];
    expect(await graph.isEmpty()).toBe(true);
    await graph.add(triples(blankNode()));
    expect(await graph.size()).toBe(3);
    expect(await graph.isIsomorphicWith([...triples(blankNode()), parent('a', 'b')])).toBe(true);
    expect(await graph.isIsomorphicWith(triples(ex.named))).toBe(false);

    const [{ object: stored }] = await graph.find(ex.a, ex.p);
    expect(await graph.find(stored)).toEqual([quad(stored, ex.p, -1)]);
    expect(
      await Promise.all([graph.contains(null, null, -1), graph.contains(null, 'p'), graph.contains('s')]),
    ).toEqual([true, false, false]);
    expect(await graph.match(ex.a).toArray()).toHaveLength(2);
    expect(await graph.match(ex.a, null, null, ex.other).toArray()).toEqual([]);
    expect((await graph.delete(quad(stored, ex.p, -1))).asserted.removed).toBe(1);
    expect((await graph.deleteMatches(null, ex.p)).asserted.removed).toBe(1);
    await graph.clear();
    expect(short(await shop.fetch())).toEqual(['a p elsewhere']);
  });
});
