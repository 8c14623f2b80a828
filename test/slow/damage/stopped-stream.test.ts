import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { call, expand, TestDataset } from '../../support/dataset.js';
import { waitFor } from '../../support/wait.js';
import { addLink, startRig } from './support.js';

let rig;
beforeAll(async () => void (rig = await startRig({ nodes: 3 })));
afterAll(() => rig.destroy());

const stop = (subject) =>
  expect(rig.nats.publish(subject, '', { 'Nats-Expected-Last-Msg-Id': 'wrong' })).rejects.toThrow();

describe.concurrent('on a cluster, after a publish with a wrong Nats-Expected-Last-Msg-Id', () => {
  it('a repair brings the dataset back with every commit, and with the writes that were waiting', async () => {
    const dataset = await rig.chain(5);
    const setState = (state) =>
      call(`${rig.url}/$/datasets/${dataset.name}?state=${state}`, { method: 'POST' });
    await setState('offline');
    await waitFor(() => rig.reasoner.log.includes(`Stopped leading ${dataset.name}`));
    await rig.nats.publish(`corollary.write.${dataset.name}`, expand('A :n6 :parent :n7 .'));
    await stop(`corollary.write.${dataset.name}`);
    await setState('active');

    expect(await dataset.call('/patch', { method: 'POST', body: '' })).toMatchObject({
      status: 503,
      json: { detail: expect.stringContaining('corollary check') },
    });
    expect(await dataset.count('?mark :marks ?link')).toBe(5);
    const { code, stdout } = await rig.check(dataset, '--repair');
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/has stopped[^]*Every commit is kept, and 1 write/),
    ]);
    expect(stdout).not.toContain('Gone');
    expect((await addLink(dataset, 5)).json.revision).toBe(6);
    expect((await addLink(dataset, 7)).json.inferred.added).toBe(7);
    expect((await dataset.call('/changes?since=0')).json.changes).toHaveLength(8);
  });

  it('a leader that runs notices, and so does a check', async () => {
    const dataset = await rig.chain(2);
    await stop(`corollary.write.${dataset.name}`);
    await waitFor(async () => (await rig.note(dataset, 'damage'))?.detail.includes('has stopped'));
    expect(await rig.check(dataset)).toMatchObject({
      code: 3,
      stdout: expect.stringContaining('stream-stopped'),
    });
    expect((await rig.check(dataset, '--repair')).code).toBe(0);
    expect((await addLink(dataset, 3)).json.revision).toBe(4);
  });

  it('a delete happens whole', async () => {
    const dataset = await rig.chain(1);
    await stop(`corollary.write.${dataset.name}`);
    await dataset.destroy();
    const names = await rig.manager.streams.names().next();
    expect(names.filter((name) => name.endsWith(dataset.name))).toEqual([]);
    expect(
      (await (await TestDataset.create(rig.url, { name: dataset.name })).add(':a :p :b .')).revision,
    ).toBe(1);
  });

  it('to the uploads, only the writes that need them are rejected', async () => {
    const dataset = await rig.chain(1);
    const bucket = `COROLLARY_UPLOADS_${dataset.name}`;
    await (
      await rig.nats.objects.open(bucket)
    ).putBlob({ name: 'body' }, Buffer.from(expand('A :a :p :b .')));
    await stop(`$O.${bucket}.C.any`);
    await rig.nats.publish(`corollary.write.${dataset.name}`, '', { 'Corollary-Body': `${bucket}/body` });
    expect((await addLink(dataset, 2)).json.revision).toBe(4);
    expect((await dataset.call('/writes/3')).json.detail).toContain('corollary check');
    expect((await rig.check(dataset, '--repair')).code).toBe(0);
    expect((await dataset.add(`:big :is "${'x'.repeat(1_200_000)}" .`)).asserted.added).toBe(1);
  });
});

describe('on a cluster, one Idempotency-Key sent many times at once', () => {
  it('gives every caller the one receipt', async () => {
    const dataset = await rig.chain(0);
    for (let link = 1; link <= 10; link++) {
      const answers = await Promise.all(Array.from({ length: 6 }, () => addLink(dataset, link)));
      expect(answers.map(({ json }) => json.revision)).toEqual(Array(6).fill(link + 1));
    }
  });
});
