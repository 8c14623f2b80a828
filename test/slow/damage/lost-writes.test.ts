import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connectNats } from '../../../libs/client/src/nats/index.js';
import { expand } from '../../support/dataset.js';
import { waitFor } from '../../support/wait.js';
import { addLink, DAMAGED, startRig } from './support.js';

let rig;
beforeAll(async () => void (rig = await startRig()));
afterAll(() => rig.destroy());

const writesOf = ({ name }) => `COROLLARY_WRITES_${name}`;
const publish = (dataset, text, headers = {}) =>
  rig.nats.publish(`corollary.write.${dataset.name}`, expand(text), headers);
const marks = (dataset) => dataset.count('?mark :marks ?link');

describe('a write stream that has lost its tail', () => {
  it.for([
    ['a crash of everything', 'SIGKILL', true],
    ['a crash of NATS alone', 'SIGKILL', false],
    ['a clean stop of NATS', 'SIGTERM', false],
  ])('goes on after %s, and applies no retry twice', async ([, signal, isAllStopped]) => {
    const dataset = await rig.chain(10);
    const receipt = (await addLink(dataset, 10)).json;
    const stopped = isAllStopped ? [rig.reasoner, rig.query, rig.ingest] : [];
    await rig.restartNats(signal, () => rig.halve(writesOf(dataset)), stopped);
    await Promise.all(stopped.map((service) => service.start()));

    // The retry goes first, while the reasoner may not yet have noticed the loss.
    expect((await waitFor(() => addLink(dataset, 10))).json).toEqual(receipt);
    expect((await addLink(dataset, 11)).json.inferred.added).toBe(11);
    expect(await marks(dataset)).toBe(11);
    expect(await rig.check(dataset)).toMatchObject({ code: 0, stdout: expect.stringContaining('had lost') });
    await dataset.destroy();
  });

  it('applies in order the writes that got its sequences again, and gives each its own receipt', async () => {
    const dataset = await rig.chain(10);
    await rig.restartNats('SIGKILL', () => rig.halve(writesOf(dataset)), [rig.reasoner]);
    const client = await connectNats(rig.deployment.natsServers[0]);
    const publisher = client.publisher(dataset.name);
    const early = await publisher.update('INSERT DATA { [] <http://example.org/marks> 100, 101, 102 }');
    const overHttp = await waitFor(() =>
      dataset.send('POST', '/patch', expand('A :x :at "0" .'), { headers: { prefer: 'respond-async' } }),
    );
    expect(early.sequence).toBeLessThan(10);
    expect((await dataset.call(`/writes/${early.sequence}`)).json.code).toBe('ambiguous-write');
    const location = overHttp.headers.get('location').slice(dataset.url.length);
    expect((await dataset.call(location)).status).toBe(202);
    // These pass the old end, so the stream no longer looks short.
    for (let step = 1; step <= 10; step++)
      await publish(dataset, `D :x :at "${step - 1}" .\nA :x :at "${step}" .`);

    await rig.reasoner.start();
    expect(await publisher.outcome(early)).toMatchObject({ revision: 12, asserted: { added: 3 } });
    await dataset.add('');
    expect((await dataset.call(location)).json).toMatchObject({ revision: 13, asserted: { added: 1 } });
    await rig.reasoner.stop();
    await rig.reasoner.start();
    expect((await dataset.add('')).revision).toBe(25);
    expect(await dataset.rows('SELECT ?at { :x :at ?at }')).toEqual(['10']);
    expect(await dataset.rows('SELECT (COUNT(DISTINCT ?mark) AS ?n) { ?mark :marks ?link }')).toEqual(['11']);
    await Promise.all([client.close(), dataset.destroy()]);
  });

  it('rejects the writes that it lost before their turn', async () => {
    const dataset = await rig.chain(1);
    await rig.reasoner.stop();
    for (let step = 3; step <= 20; step++) await publish(dataset, `A :x :at "${step}" .`);
    await rig.restartNats('SIGTERM', () => rig.halve(writesOf(dataset)));
    await rig.reasoner.start();
    await waitFor(async () => (await dataset.call('/writes/20')).json.code === 'write-lost');
    expect((await dataset.call('/writes/3')).status).toBe(200);
    expect((await dataset.add('')).revision).toBe(21);
    await dataset.destroy();
  });

  it('tells a request that still waits for a lost write to send it again', async () => {
    const dataset = await rig.chain(1);
    await rig.reasoner.stop();
    const waiting = dataset.call('/patch', { method: 'POST', body: `#${'-'.repeat(5000)}` });
    await waitFor(async () => (await rig.manager.streams.info(writesOf(dataset))).state.last_seq === 3);
    await dataset.send('GET', '/writes/3');
    await rig.restartNats('SIGKILL', () => rig.halve(writesOf(dataset)));
    expect(await waiting).toMatchObject({ status: 503, json: { code: 'write-lost' } });
    await rig.reasoner.start();
    await dataset.destroy();
  });

  it('goes on when all its files are gone', async () => {
    const dataset = await rig.chain(5);
    await rig.restartNats('SIGKILL', () => rmSync(rig.blocksOf(writesOf(dataset)), { recursive: true }));
    expect((await waitFor(() => addLink(dataset, 6))).json.revision).toBe(7);
    expect(await marks(dataset)).toBe(6);
    await dataset.destroy();
  });
});

describe('a write stream that an operator', () => {
  it.for([
    ['deleted', async () => undefined],
    [
      'made anew',
      async (dataset) => {
        await rig.manager.streams.add({
          name: writesOf(dataset),
          subjects: [`corollary.write.${dataset.name}`],
        });
        await publish(dataset, 'A :stray :marks "0" .');
      },
    ],
  ])('%s refuses writes and serves reads, until it is repaired', async ([how, remake]) => {
    const dataset = await rig.chain(5);
    await rig.manager.streams.delete(writesOf(dataset));
    await remake(dataset);
    await waitFor(async () => (await dataset.call('/status')).status === 503);
    expect(await dataset.call('/patch', { method: 'POST', body: '' })).toMatchObject(DAMAGED);
    expect(await marks(dataset)).toBe(5);
    expect(await rig.check(dataset)).toMatchObject({ code: 3, stdout: expect.stringContaining(how) });

    expect(await rig.check(dataset, '--repair')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('Every commit is kept'),
    });
    await addLink(dataset, 5);
    await addLink(dataset, 6);
    expect(await marks(dataset)).toBe(how === 'deleted' ? 6 : 7);
    await dataset.destroy();
  });
});
