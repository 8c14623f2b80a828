import { setImmediate } from 'node:timers/promises';
import { INFERRED_GRAPH_IRI, QuadCursor } from '#rdf';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { line, LiveDataset, quads } from './testing/live-dataset.js';

const many = (count: number, make: (index: number) => string) =>
  quads(Array.from({ length: count }, (_, index) => make(index)).join('\n'));
const COSTLY =
  'SELECT (COUNT(*) AS ?n) { :go :go :go . ?a :p ?b . ?c :p ?d . ?e :p ?f FILTER(?b + ?d + ?f < 0) }';

afterEach(() => void vi.restoreAllMocks().useRealTimers());

describe('a live query', () => {
  it('sends nothing when a triple turns from asserted to deduced, unless deductions are hidden', async () => {
    const dataset = new LiveDataset();
    dataset.commit({ add: quads(':a :p :b .') });
    const [all, asserted] = [true, false].map((infer) => dataset.follow('SELECT * { ?a :p ?b }', { infer }));
    dataset.commit({ remove: quads(':a :p :b .'), add: quads(':a :p :b .', `<${INFERRED_GRAPH_IRI}>`) });
    expect([await all.rows(), all.events.length]).toEqual([[':a :b'], 1]);
    expect(await asserted.rows()).toEqual([]);
  });

  it('gives each commit its own delta, although they come faster than it follows', async () => {
    const dataset = new LiveDataset();
    const { rows, events } = dataset.follow('SELECT ?a { ?a :p ?b }');
    dataset.commit({ add: quads(':a :p 1, 2 .') });
    dataset.commit({ add: quads(':a :q 1 .') });
    dataset.commit({ remove: quads(':a :p 1 .') });
    expect(await rows()).toEqual([':a']);
    expect(events.map(({ revision }) => revision)).toEqual([0, 1, 3]);
  });

  it('takes the waiting commits as one when it has fallen far behind', async () => {
    const dataset = new LiveDataset();
    const { rows, events } = dataset.follow('SELECT * { ?a :p ?b . ?b :q ?c }');
    await rows();
    dataset.commit({ add: quads(':a :p :b . :b :q 1 .') });
    dataset.commit({ remove: quads(':b :q 1 .'), add: quads(':b :q 2 .') });
    const now = performance.now.bind(performance);
    vi.spyOn(performance, 'now').mockImplementation(() => now() + 6000);
    expect(await rows()).toEqual([':a :b 2']);
    expect(events.map(({ revision }) => revision)).toEqual([0, 2]);
  });

  it('follows a commit that is too large to be worth taking apart', async () => {
    const dataset = new LiveDataset();
    const { rows } = dataset.follow('SELECT (SUM(?n) AS ?sum) { ?a :p ?n }');
    dataset.commit({ add: many(10_001, (index) => `:n${index} :p 1 .`) });
    dataset.commit({ remove: quads(':n0 :p 1 .') });
    expect(await rows()).toEqual(['10000']);
  });

  it('is run again where following a commit would take more memory than that', async () => {
    const dataset = new LiveDataset({ memoryLimit: 1_000_000 });
    const { rows } = dataset.follow('SELECT (COUNT(*) AS ?n) { :n0 :next+ ?b }');
    dataset.commit({ add: many(300, (index) => `:n${index} :next :n${index + 1} .`) });
    dataset.commit({ remove: quads(':n298 :next :n299 .') });
    expect(await rows()).toEqual(['298']);
  });

  it('joins by value without tables where they would not fit', async () => {
    const dataset = new LiveDataset({ memoryLimit: 200_000 });
    dataset.commit({
      add: [...many(2000, (index) => `:n${index} :id ${index} .`), ...quads(':a :ref 7.0 .')],
    });
    const { rows } = dataset.follow('SELECT ?x ?y { ?x :ref ?a . ?y :id ?b FILTER(?a = ?b) }');
    dataset.commit({ add: quads(':b :ref 8 .') });
    expect(await rows()).toHaveLength(2);
  });

  it('keeps the first few answers when all the solutions outgrow its memory', async () => {
    const dataset = new LiveDataset({ memoryLimit: 200_000 });
    const { rows } = dataset.follow('SELECT ?n { ?x :score ?n } ORDER BY DESC(?n) LIMIT 2');
    for (let last = 200; last <= 2000; last += 200) {
      dataset.commit({ add: many(200, (index) => `:n${last - index} :score ${last - index} .`) });
      expect(await rows()).toEqual([`${last - 1}`, `${last}`].sort());
    }
  });

  it('sorts the snapshot of a latecomer', async () => {
    const dataset = new LiveDataset();
    const text = 'SELECT DISTINCT ?a { ?a :p ?n } ORDER BY DESC(?n * 2)';
    dataset.follow(text);
    dataset.commit({ add: quads(':a :p 2 . :b :p 10, 1 . :c :p 3 .') });
    const { value } = await dataset.subscribe(text)[Symbol.asyncIterator]().next();
    expect([...value.rows].map(line)).toEqual([':b', ':c', ':a']);
  });

  it('is shared by equal queries, and leaves nothing behind', async () => {
    const dataset = new LiveDataset();
    const { dictionary } = dataset.store;
    const empty = dictionary.size;
    const texts = ['SELECT * { ?a :p :b }', 'select ?a where {?a <urn:x:p> :b.}', 'SELECT * { ?a :q :b }'];
    const followers = texts.map((text) => dataset.follow(text));
    expect(dataset.live.size).toBe(2);
    dataset.commit({ add: quads(':a :p :b .') });
    await followers[0].rows();
    dataset.commit({ remove: quads(':a :p :b .') });
    for (const { subscription } of followers) subscription.end();
    dataset.commit({});
    expect([dataset.live.size, dictionary.size, dataset.store.triples.rows.size]).toEqual([0, empty, 0]);
  });

  it('resumes after an event that it still holds, and else starts with a snapshot', async () => {
    const dataset = new LiveDataset({ lingerSeconds: 60 });
    const text = 'SELECT * { ?a :p ?b }';
    const firstEvent = async (lastId) => {
      for await (const event of dataset.subscribe(text, { lastId })) return event;
    };
    const { id } = await firstEvent(undefined);
    dataset.commit({ add: quads(':a :p 1 .') });
    expect(await firstEvent(id)).toMatchObject({ type: 'delta', revision: 1 });
    expect(await firstEvent('0-elsewhere')).toMatchObject({ type: 'snapshot', revision: 1 });
    dataset.commit({ add: many(3000, (index) => `:b :p ${index} .`) });
    expect(await firstEvent(id)).toMatchObject({ type: 'snapshot', revision: 2 });
    dataset.live.close();
    expect(dataset.live.size).toBe(0);
  });

  it('drops a subscriber that does not read, and goes on for the others', async () => {
    const dataset = new LiveDataset();
    const [slow, quick] = [0, 1].map(() => dataset.subscribe('SELECT ?b { :a :p ?b }'));
    slow.onDropped = vi.fn();
    const events = quick[Symbol.asyncIterator]();
    await events.next();
    for (let index = 0; index < 20; index++) {
      dataset.commit({ add: [['<urn:x:a>', '<urn:x:p>', `"${index}${'x'.repeat(2 ** 20)}"`, '']] });
      expect((await events.next()).value.revision).toBe(index + 1);
    }
    expect(slow.onDropped).toHaveBeenCalledOnce();
    await expect(slow[Symbol.asyncIterator]().next()).rejects.toMatchObject({ code: 'slow-subscriber' });
  });

  it('fails alone when it takes too long, and holds up neither commits nor other queries', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const dataset = new LiveDataset({ maxSeconds: 60 });
    dataset.commit({ add: many(2000, (index) => `:n${index} :p ${index} .`) });
    const costly = dataset.subscribe(COSTLY);
    const cheap = dataset.follow('SELECT * { ?a :q ?b }');
    const events = costly[Symbol.asyncIterator]();
    await events.next();
    dataset.commit({ add: quads(':go :go :go .') });
    await setImmediate();
    dataset.commit({ add: quads(':a :q :b .') });
    expect([await cheap.rows(), costly.hasEnded]).toEqual([[':a :b'], false]);
    vi.advanceTimersByTime(60_000);
    await expect(events.next()).rejects.toMatchObject({ code: 'query-timeout' });
    expect(dataset.live.size).toBe(1);
  });

  it('is refused when its answers do not fit, or it is no SELECT', async () => {
    const dataset = new LiveDataset({ memoryLimit: 100_000 });
    dataset.commit({ add: many(100, (index) => `:n${index} :p ${index} .`) });
    await expect(dataset.subscribe('SELECT * { ?a :p ?b . ?c :p ?d }').ready).rejects.toMatchObject({
      code: 'query-memory',
    });
    expect(() => dataset.subscribe('ASK {}')).toThrow(/must be a SELECT/);
    expect(dataset.live.size).toBe(0);
  });
});

describe('the work for a small commit does not grow with the data', () => {
  const SIZE = 1500;
  const data = many(
    SIZE,
    (index) =>
      `:n${index} :in :d${index >> 2} ; :size ${index} ; :parent :n${index >> 2} . :d${index >> 2} :code ${index >> 2} .`,
  );
  const change = quads(':new :in :d7 ; :size 9 ; :parent :n900 . :d8 :code 11 . :n5 :tag 1 .');

  it.each([
    'SELECT * { ?a :in ?d . ?d :code ?c . ?a :size ?n FILTER(?n > 5) }',
    'SELECT * { ?a :size ?n OPTIONAL { ?a :tag ?t } }',
    'SELECT * { ?a :size ?n . ?d :code ?c FILTER(?n = ?c + 1) }',
    'SELECT * { ?a :size ?n BIND(?n + 1 AS ?c) OPTIONAL { ?d :code ?c } }',
    'SELECT * { { ?a :in ?d } UNION { ?a :parent ?d } ?a :size ?n }',
    'SELECT * { ?a :size ?n FILTER NOT EXISTS { ?a :in ?d . ?d :code ?c FILTER(?c = 11) } }',
    'SELECT * { ?a :in ?d MINUS { ?a :tag ?t } }',
    'SELECT * { ?a :parent+ ?b }',
    'SELECT * { :n0 ^:parent* ?b }',
    'SELECT (COUNT(*) AS ?count) (AVG(?n) AS ?mean) { ?a :size ?n }',
    'SELECT * { ?a :in ?d ; :tag ?t { SELECT ?d (MAX(?n) AS ?max) { ?b :in ?d ; :size ?n } GROUP BY ?d } }',
    'SELECT DISTINCT ?d { ?a :in ?d ; :size ?n } ORDER BY ?d',
  ])('for %s', async (text) => {
    const dataset = new LiveDataset();
    dataset.commit({ add: data });
    const { rows } = dataset.follow(text);
    await rows();
    const reads = vi.spyOn(QuadCursor.prototype, 'next');
    dataset.commit({ add: change });
    const after = await rows();
    expect(reads.mock.calls.length).toBeLessThan(SIZE / 5);
    reads.mockRestore();
    expect(after).toEqual((await dataset.afresh(text)).sort());
  });
});
