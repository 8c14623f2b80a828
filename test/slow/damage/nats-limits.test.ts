import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { findNatsServer } from '../../../apps/cli/src/embedded/nats-binary.js';
import { connectNats } from '../../../libs/client/src/nats/index.js';
import { runCommand } from '../../support/command.js';
import { call, expand, TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { freePorts } from '../../support/ports.js';
import { waitFor } from '../../support/wait.js';
import { startRig } from './support.js';

const account = (limits) =>
  `accounts { A { jetstream { ${limits} }, users: [{ user: a, password: a }] } }, no_auth_user: a`;

describe("at a NATS account's limit", () => {
  it('creating a dataset names the limit, and leaves nothing', async () => {
    // Three for the mesh, four for one dataset, and three of the next one's four.
    const rig = await startRig({ config: account('max_streams: 11') });
    onTestFinished(() => rig.destroy());
    const first = await TestDataset.create(rig.url);
    const streams = await waitFor(async () => {
      const names = await rig.manager.streams.names().next();
      return names.includes('COROLLARY_REGISTRY') && names;
    });
    expect(await call(`${rig.url}/$/datasets`, { method: 'POST', body: { name: 'second' } })).toMatchObject({
      status: 507,
      json: { code: 'nats-limit-reached', detail: expect.stringContaining('max_streams') },
    });
    expect(await rig.manager.streams.names().next()).toEqual(streams);
    await first.destroy();
    expect((await (await TestDataset.create(rig.url, { name: 'second' })).add(':a :p :b .')).revision).toBe(
      1,
    );
  });

  it('a dataset can still be deleted to make room', async () => {
    const rig = await startRig({ config: account('max_file: 3MB') });
    onTestFinished(() => rig.destroy());
    const dataset = await TestDataset.create(rig.url);
    for (let size = 1 << 19; size > 0; size >>= 1) {
      const filler = () => rig.nats.publish(`$O.COROLLARY_UPLOADS_${dataset.name}.C.x`, Buffer.alloc(size));
      while (await filler().catch(() => false));
    }
    expect(
      (await call(`${rig.url}/$/datasets`, { method: 'POST', body: { name: 'more' } })).json,
    ).toMatchObject({
      status: 507,
      detail: expect.stringContaining('max_file'),
    });
    await dataset.destroy();
    expect((await (await TestDataset.create(rig.url, { name: 'more' })).add(':a :p :b .')).revision).toBe(1);
  });

  it.for([
    ['max_streams', { config: account('max_streams: 1') }, []],
    ['max_bytes_required', { config: account('max_bytes_required: true') }, []],
    ['--nats-replicas', {}, ['--nats-replicas', '3']],
  ])('a service that can not start names %s in one line', async ([limit, options, flags]) => {
    const deployment = await deploy(options);
    onTestFinished(() => deployment.destroy());
    const { code, stderr } = await runCommand([
      'run',
      'reasoner',
      '--port',
      '0',
      '--nats',
      deployment.natsServers[0],
      ...flags,
    ]);
    expect([code, stderr.trim().split('\n').at(-1)]).toEqual([1, expect.stringContaining(limit)]);
    expect(stderr).not.toContain('    at ');
  });
});

describe('through a leaf node', () => {
  it("the services and the client reach the hub's JetStream by its domain", async () => {
    const [leafPort, clientPort] = await freePorts(2);
    const hub = await deploy({
      jetstream: 'domain: hub',
      config: `leafnodes { listen: "127.0.0.1:${leafPort}" }`,
    });
    const file = join(hub.folder, 'leaf.conf');
    const lines = [
      `listen: "127.0.0.1:${clientPort}"`,
      `jetstream { store_dir: "${join(hub.folder, 'leaf')}", domain: edge }`,
      `leafnodes { remotes: [{ url: "nats://127.0.0.1:${leafPort}" }] }`,
    ];
    writeFileSync(file, `${lines.join('\n')}\n`);
    const leaf = spawn(await findNatsServer(() => undefined), ['--config', file], { stdio: 'ignore' });
    onTestFinished(async () => {
      leaf.kill('SIGKILL');
      await hub.destroy();
    });
    const { ingest } = await hub.startServices({
      COROLLARY_NATS: `127.0.0.1:${clientPort}`,
      COROLLARY_NATS_DOMAIN: 'hub',
    });
    const dataset = await TestDataset.create(ingest.url);
    await dataset.add(`:big :is "${'x'.repeat(1_200_000)}" .`);

    for (const [source, options] of [[`127.0.0.1:${clientPort}`, { domain: 'hub' }], [hub.natsServers[0]]]) {
      const client = await connectNats(source, options);
      const consumer = await client.consumer(dataset.name, { name: 'reader', reset: true });
      const publisher = client.publisher(dataset.name);
      const { revision } = await publisher.outcome(await publisher.update(expand('INSERT DATA { [] :p 1 }')));
      expect((await consumer[Symbol.asyncIterator]().next()).value.revision).toBe(revision);
      await client.close();
    }
    expect(await dataset.count()).toBe(3);
    expect((await dataset.send('GET', '/$/check')).json.findings).toEqual([]);
  });
});
