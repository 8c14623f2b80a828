import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '#client';
import { Kvm } from '@nats-io/kv';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { ANCESTOR_RULES, call, expand, TestDataset } from '../support/dataset.js';
import { deploy } from '../support/deployment.js';
import { startMesh } from '../support/mesh.js';
import { plainClient } from '../support/nats-client.js';
import { waitFor } from '../support/wait.js';

async function deployed(options) {
  const deployment = await deploy(options);
  onTestFinished(() => deployment.destroy());
  return deployment;
}

const leads = ({ log }, { name }) =>
  log.lastIndexOf(`Leading ${name} `) > log.lastIndexOf(`Stopped leading ${name}.`);
const literal = (size) => expand(`A :s :p "${crypto.randomUUID()}${'x'.repeat(size)}" .`);

describe('reasoners', () => {
  it('share out the datasets, and take over after a crash and after a graceful stop', async () => {
    const deployment = await deployed();
    const { ingest, reasoner: first } = await deployment.startServices();
    const second = await deployment.start('reasoner');
    const datasets = [];
    // The share follows from each dataset's random id.
    while (![first, second].every((reasoner) => datasets.some((dataset) => leads(reasoner, dataset)))) {
      datasets.push(await TestDataset.create(ingest.url));
      await datasets.at(-1).putRules(ANCESTOR_RULES);
    }
    let depth = 0;
    const expectAllToReason = async () => {
      depth++;
      for (const dataset of datasets)
        expect((await dataset.add(`:n${depth} :parent :n${depth - 1} .`)).inferred.added).toBe(depth);
    };

    await first.stop('SIGKILL');
    await expectAllToReason();
    first.log = '';
    await first.start();
    await waitFor(() => datasets.some((dataset) => leads(first, dataset) && !leads(second, dataset)));
    await expectAllToReason();
    expect(await second.stop('SIGTERM')).toBe(0);
    await expectAllToReason();
    expect(datasets.every((dataset) => leads(first, dataset))).toBe(true);
  });

  it('give up a lease that they hold unawares, so that the dataset gets its leader', async () => {
    const deployment = await deployed();
    const { ingest, reasoner } = await deployment.startServices();
    const reasoners = [reasoner, await deployment.start('reasoner')];
    const nats = await plainClient(deployment.natsServers);
    onTestFinished(() => nats.connection.close());
    const [catalog, heartbeats] = await Promise.all(
      ['COROLLARY_CATALOG', 'COROLLARY_REASONERS'].map((bucket) => new Kvm(nats.js).open(bucket)),
    );
    const keysOf = async (bucket, filter) => {
      const keys = [];
      for await (const key of await bucket.keys(filter)) keys.push(key);
      return keys;
    };
    const alive = await waitFor(() => keysOf(heartbeats, '*').then((keys) => keys.length === 2 && keys));
    const dataset = await TestDataset.create(ingest.url);
    await dataset.add(':a :p 1 .');
    const key = await waitFor(async () => (await keysOf(catalog, 'of.*.lease'))[0]);

    // Whichever of the two has the dataset as its share, one round names the other.
    for (const holder of alive) {
      await call(`${ingest.url}/$/datasets/${dataset.name}?state=offline`, { method: 'POST' });
      await waitFor(() => !reasoners.some((each) => leads(each, dataset)));
      await catalog.put(key, JSON.stringify({ format: 1, holder }));
      await call(`${ingest.url}/$/datasets/${dataset.name}?state=active`, { method: 'POST' });
      expect((await dataset.add(`:a :p "${holder}" .`)).asserted.added).toBe(1);
    }
  });

  it('reject a write that crashes them again and again, and only that one', async () => {
    const deployment = await deployed();
    const { ingest, reasoner } = await deployment.startServices({
      NODE_OPTIONS: '--max-old-space-size=150',
      COROLLARY_QUERY_MEMORY: '100GB',
    });
    const dataset = await TestDataset.create(ingest.url);
    await dataset.add(':a :p 1 .');
    const hungry = JSON.stringify({
      '@graph': Array.from({ length: 400_000 }, (_, index) => ({ 'urn:p': { 'urn:q': index } })),
    });
    const send = async (type, body) =>
      (await dataset.send('POST', '/data', body, { type, headers: { prefer: 'respond-async' } })).json
        .location;

    const locations = [
      await send('text/turtle', expand(':b :p 2 .')),
      await send('application/ld+json', hungry),
    ];
    let isDone = false;
    const after = dataset.add(':c :p 3 .').finally(() => (isDone = true));
    // Running out of memory ends the thread, or else the whole process.
    await waitFor(
      async () =>
        isDone || void (await reasoner.isReady().catch(() => reasoner.stop().then(() => reasoner.start()))),
      240_000,
    );

    expect((await after).asserted.added).toBe(1);
    expect(await Promise.all(locations.map((location) => call(location)))).toMatchObject([
      { status: 200 },
      { status: 422, json: { code: 'write-crashes-reasoner' } },
    ]);
    expect(await dataset.count()).toBe(3);
  });
});

describe('services', () => {
  it('wait for NATS, and say that they are not ready while it is away', async () => {
    const deployment = await deployed();
    await deployment.nats[0].stop();
    const starting = deployment.startServices();
    await waitFor(() => deployment.members.some(({ log }) => log.includes('Waiting for NATS')));
    await deployment.nats[0].start();
    const { ingest } = await starting;
    const dataset = await TestDataset.create(ingest.url);

    await deployment.nats[0].stop();
    await waitFor(async () => (await call(`${ingest.url}/$/health/ready`)).status === 503);
    expect((await call(`${ingest.url}/$/health/live`)).status).toBe(200);
    const meanwhile = dataset.add(':a :p :b .');
    await deployment.nats[0].start();
    expect((await meanwhile).revision).toBe(1);
  });

  it('say where the outcome of an overdue write will be, and the client asks there', async () => {
    const deployment = await deployed({ env: { COROLLARY_WRITE_WAIT: '0.2' } });
    const dataset = await TestDataset.create((await deployment.start('ingest')).url);
    expect((await dataset.call('/patch', { method: 'POST', body: literal(1) })).json).toMatchObject({
      status: 503,
      code: 'write-pending',
      location: `${dataset.url}/writes/1`,
    });

    const spied = vi.fn(fetch);
    const written = connect(dataset.url, { fetch: spied, retries: 0 }).write(literal(1));
    await waitFor(() => spied.mock.calls.some(([url]) => String(url).endsWith('/writes/2')));
    await deployment.start('reasoner');
    expect(await written).toMatchObject({ revision: 2, asserted: { added: 1 } });
  });

  it('answer 429 while the reasoner is behind', async () => {
    const deployment = await deployed({ env: { COROLLARY_MAX_BACKLOG: '5' } });
    const { ingest, reasoner } = await deployment.startServices();
    const dataset = await TestDataset.create(ingest.url);
    reasoner.signal('SIGSTOP');
    const responses = [];
    while (responses.length < 7)
      responses.push(
        await dataset.call('/patch', {
          method: 'POST',
          body: literal(1),
          headers: { prefer: 'respond-async' },
        }),
      );
    expect(responses.map(({ status }) => status)).toEqual([202, 202, 202, 202, 202, 429, 429]);
    expect(responses[6].headers.get('retry-after')).toBe('1');

    reasoner.signal('SIGCONT');
    await waitFor(() => dataset.add(''));
    expect(await dataset.count()).toBe(5);
  });
});

describe('full storage refuses writes and keeps serving reads', () => {
  it("at JetStream's limit, also for a write whose commit alone does not fit", async () => {
    const deployment = await deployed({ jetstream: 'max_file_store: 8MB' });
    const { ingest } = await deployment.startServices();
    const dataset = await TestDataset.create(ingest.url);
    await dataset.add(':a :p :b .');

    for (const size of [12_000_000, 5_000_000]) {
      expect(await dataset.call('/patch', { method: 'POST', body: literal(size) })).toMatchObject({
        status: 507,
        json: { code: 'storage-full' },
      });
      expect(await dataset.count()).toBe(1);
    }
    expect((await dataset.add(':a :p :c .')).asserted.added).toBe(1);
  });

  // Only root can mount a disk small enough to fill.
  it.runIf(process.platform === 'linux' && process.getuid() === 0)(
    'on a full disk, until there is room again',
    async () => {
      const data = scratchFolder();
      expect(spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=300m', 'tmpfs', data]).status).toBe(0);
      const mesh = await startMesh({ data });
      onTestFinished(async () => {
        await mesh.stop();
        spawnSync('umount', [data]);
        rmSync(data, { recursive: true });
      });
      const dataset = await TestDataset.create(mesh.url);
      await dataset.add(':a :p :b .');

      const filler = join(data, 'filler');
      expect(() => writeFileSync(filler, Buffer.alloc(300 << 20))).toThrow('ENOSPC');
      const nats = await plainClient(mesh.natsUrl);
      await expect(nats.publish(`corollary.write.${dataset.name}`, literal(500_000))).rejects.toThrow();
      await nats.connection.close();
      expect(await dataset.call('/patch', { method: 'POST', body: literal(1) })).toMatchObject({
        status: 507,
        json: { code: 'storage-full' },
      });
      expect(await dataset.count()).toBe(1);

      rmSync(filler);
      await waitFor(() => dataset.add(':a :p :c .'));
      expect(await dataset.count()).toBe(2);
    },
  );
});
