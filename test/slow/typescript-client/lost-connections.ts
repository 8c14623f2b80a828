import { BadRequestError, connect, ConnectionError, GoneError, quad } from '#client';
import { describe, expect } from 'vitest';
import { PREFIXES } from '../../support/dataset.js';
import { startProxy } from '../../support/proxy.js';
import { added, ex, fact, it, mesh } from './fixtures.js';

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
