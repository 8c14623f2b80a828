import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, expand, serverSentEvents } from '../support/dataset.js';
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
