import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, EX, expand, serverSentEvents } from '../support/dataset.js';
import { it } from '../support/fixtures.js';
import { changeRows } from '../support/nats-client.js';

const listen = async (dataset, query, headers = {}) =>
  serverSentEvents(
    await fetch(`${dataset.url}/changes${query}`, { headers: { accept: 'text/event-stream', ...headers } }),
  );

describe('the change feed', () => {
  it('lists commits as JSON, with deductions apart and without their graph', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b .');
    const body = expand('D :a :parent :b .\nA :a :parent "two words" :g .');
    await dataset.send('POST', '/patch', body, { headers: { 'Idempotency-Key': 'order-17' } });

    expect((await dataset.call('/changes?since=2')).json).toEqual({
      changes: [
        {
          revision: 3,
          time: expect.stringMatching(/^\d{4}-.*Z$/),
          writeId: 'order-17',
          asserted: { added: [expand(':a :parent "two words" :g .')], removed: [expand(':a :parent :b .')] },
          inferred: { added: [expand(':a :ancestor "two words" .')], removed: [expand(':a :ancestor :b .')] },
        },
      ],
      next: 3,
    });
    expect((await dataset.call('/changes?since=3')).json).toEqual({ changes: [], next: 3 });
    const asPatch = await dataset.call('/changes?since=2', { headers: { accept: 'application/rdf-patch' } });
    expect(changeRows(asPatch.text)).toHaveLength(4);
  });

  it('comes a page at a time, and passes over rejections', async ({ dataset }) => {
    for (const body of ['', 'bad', '', '', 'bad', '', 'bad'])
      await dataset.call('/patch', { method: 'POST', body });
    const pages = [];
    for (let since = 0; pages.at(-1)?.length !== 0;) {
      const { changes, next } = (await dataset.call(`/changes?since=${since}&limit=3`)).json;
      pages.push(changes.map(({ revision }) => revision));
      since = next;
    }
    expect(pages).toEqual([[1, 3, 4], [6], []]);
  });

  it('gives rejections to those who ask, the last of the log included', async ({ dataset }) => {
    const events = await listen(dataset, '?rejections=true');
    await dataset.add(':a :p 1 .');
    await dataset.call('/patch', { method: 'POST', body: 'bad', headers: { 'Idempotency-Key': 'order-18' } });
    const rejection = {
      revision: 2,
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      writeId: 'order-18',
      problem: expect.objectContaining({ status: 400, line: 1 }),
    };

    const page = async (since) => (await dataset.call(`/changes?rejections=true&since=${since}`)).json;
    expect(await page(1)).toEqual({ changes: [], rejections: [rejection], next: 2 });
    expect(await page(2)).toEqual({ changes: [], rejections: [], next: 2 });
    expect((await events.next()).value.event).toBe('commit');
    expect((await events.next()).value).toEqual({ event: 'rejection', id: 2, data: rejection });
    await events.return();
  });

  it('is filtered by subject, predicate and graph', async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b . :g { :b a :Person }');
    await dataset.delete(':a :parent :b .');
    await dataset.add(':c :name "c" .');
    const lines = async (query) => {
      const { changes, next } = (await dataset.call(`/changes?${query}`)).json;
      expect(next).toBe(4);
      return changes.map(({ revision, asserted, inferred }) =>
        [revision, ...[asserted, inferred].flatMap(({ added, removed }) => [...added, ...removed])]
          .join(' ')
          .replace(/<[^>]*[/#](\w+)>/g, '$1'),
      );
    };

    expect(await lines(`subject=${EX}b&subject=<${EX}c>`)).toEqual(['2 b type Person g .', '4 c name "c" .']);
    expect(await lines('predicate=rdf:type')).toEqual(['2 b type Person g .']);
    expect(await lines(`graph=${EX}g`)).toEqual(['2 b type Person g .']);
    expect(await lines(`graph=default&subject=${EX}a`)).toEqual(['2 a parent b .', '3 a parent b .']);
    expect(await lines('graph=urn:corollary:inferred')).toEqual(['2 a ancestor b .', '3 a ancestor b .']);
    expect(await lines(`subject=${EX}nobody`)).toEqual([]);
    expect((await dataset.call('/changes?subject=two+words')).json).toMatchObject({ code: 'invalid-term' });

    const headers = { accept: 'application/rdf-patch' };
    expect(changeRows((await dataset.call(`/changes?subject=${EX}c`, { headers })).text)).toHaveLength(1);
    const events = await listen(dataset, `?since=0&predicate=${EX}name`);
    expect((await events.next()).value.id).toBe(4);
    await events.return();
  });

  it('cuts the lists of a large commit short, and counts their lines', async ({ dataset }) => {
    await dataset.add(Array.from({ length: 20_000 }, (_, index) => `:b :p ${index} .`).join('\n'));
    const [change] = (await dataset.call('/changes?lines=3')).json.changes;
    expect(change.asserted.added).toHaveLength(3);
    expect(change.counts).toEqual({
      asserted: { added: 20_000, removed: 0 },
      inferred: { added: 0, removed: 0 },
    });
  });

  it('refuses a position that is not one of this dataset', async ({ dataset }) => {
    expect((await dataset.call('/changes?since=-1')).status).toBe(400);
    expect(await dataset.call('/changes?since=5')).toMatchObject({
      status: 410,
      json: { code: 'position-gone' },
    });
  });

  it('streams events without end, and resumes after Last-Event-ID', async ({ dataset }) => {
    await dataset.add(':a :p 1 .');
    const [fromStart, fromNow] = [await listen(dataset, '?since=0'), await listen(dataset, '')];
    await dataset.add(Array.from({ length: 20_000 }, (_, index) => `:b :p ${index} .`).join('\n'));

    expect((await fromStart.next()).value).toMatchObject({ event: 'commit', id: 1, data: { revision: 1 } });
    for (const events of [fromStart, fromNow]) {
      expect((await events.next()).value.data.asserted.added).toHaveLength(20_000);
      await events.return();
    }

    await dataset.add(':c :p 1 .');
    const resumed = await listen(dataset, '?since=0', { 'Last-Event-ID': '2' });
    expect((await resumed.next()).value.id).toBe(3);
    await resumed.return();
  });
});

describe('the status of a dataset', () => {
  it('counts its facts and deductions, and has no lag once a read has caught up', async ({ dataset }) => {
    expect((await dataset.call('/status')).json).toEqual({
      status: 'healthy',
      revision: 0,
      asserted: 0,
      inferred: 0,
      lag: 0,
    });
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.add(':a :parent :b . :b :parent :c .');
    await dataset.count();
    expect((await dataset.call('/status')).json).toMatchObject({
      revision: 2,
      asserted: 2,
      inferred: 3,
      lag: 0,
    });
  });

  it('shows a write as lag until its facts are counted', async ({ dataset }) => {
    const body = Array.from({ length: 20_000 }, (_, index) => expand(`A :b :p "${index}" .`)).join('\n');
    await dataset.send('POST', '/patch', body, { headers: { prefer: 'respond-async' } });
    let status;
    do status = (await dataset.call('/status')).json;
    while (status.lag > 0);
    expect(status.asserted).toBe(20_000);
  });
});
