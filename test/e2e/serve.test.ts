import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { runCommand, scratchFolder } from '../support/command.js';
import { ANCESTOR_RULES, call, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { isRunning } from '../support/processes.js';
import { waitFor } from '../support/wait.js';

describe('corollary serve', () => {
  let mesh;
  let dataset;
  let writes = 0;

  const observe = async () => ({
    quads: await dataset.dump(),
    rules: (await dataset.call('/rules/main')).text,
    settings: (await dataset.call('/settings')).json,
    revision: (await dataset.call('/sparql?query=ASK{}')).revision,
  });

  /** The reasoner must have the same state as the replica, or this would not add exactly so many deductions. */
  async function expectToReasonOn() {
    const { revision } = await observe();
    const receipt = await dataset.add(`:child${writes++} :parent :a .`);
    expect(receipt).toEqual({
      revision: revision + 1,
      asserted: { added: 1, removed: 0 },
      inferred: { added: 4, removed: 0 },
    });
  }

  async function reopen() {
    mesh = await startMesh({ data: mesh.data, flags: ['--example'] });
    dataset.server = mesh.url;
  }

  beforeAll(async () => {
    mesh = await startMesh({ flags: ['--example'] });
    dataset = await TestDataset.create(mesh.url);
    await dataset.putRules(ANCESTOR_RULES);
    await dataset.send('PATCH', '/settings', { unionDefaultGraph: ['http://example.org/g'] });
    await dataset.add(':a :parent [ :parent :b ] . :g { :b :parent [] } :h { :b :parent :left_out }');
  });
  afterAll(() => mesh.destroy());

  it('loads the example', async () => {
    expect(await new TestDataset(mesh.url, 'example').ask(':Zeus :ancestor :Gaia')).toBe(true);
  });

  it.for(['ingest', 'reasoner', 'query', 'ontology', 'nats', 'postgres'])(
    'restarts %s after kill -9, with nothing changed',
    async (name) => {
      const [before, pid] = [await observe(), mesh.pids()[name]];
      mesh.kill(name);
      await waitFor(() => mesh.pids()[name] !== pid && mesh.pids()[name]);
      await waitFor(async () => (await call(`${mesh.url}/$/health/ready`)).status === 200);

      expect(await observe()).toEqual(before);
      await expectToReasonOn();
      expect((await call(`${mesh.url}/$/prefixes`)).status).toBe(200);
    },
  );

  it('refuses a data folder that is in use', async () => {
    const { code, stderr } = await runCommand([
      'serve',
      '--port',
      '0',
      '--nats-port',
      '0',
      '--data',
      mesh.data,
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(
      /^corollary: The data folder .* is in use by another Corollary \(process \d+\)\..*\n$/,
    );
    await expectToReasonOn();
  });

  it('stops cleanly, and starts again with everything the same', async () => {
    await new TestDataset(mesh.url, 'example').destroy();
    const [before, pids] = [await observe(), Object.values(mesh.pids())];
    expect(await mesh.stop()).toBe(0);
    expect(pids.filter(isRunning)).toEqual([]);

    await reopen();
    expect(await observe()).toEqual(before);
    await expectToReasonOn();
    expect((await call(`${mesh.url}/$/datasets/example`)).status).toBe(404);
  });

  it('leaves no process behind when it is killed with kill -9, not even a paused one', async () => {
    const [before, pids] = [await observe(), Object.values(mesh.pids())];
    mesh.kill('query', 'SIGSTOP');
    mesh.kill('serve');

    await reopen();
    expect(pids.filter(isRunning)).toEqual([]);
    expect(await observe()).toEqual(before);
    await expectToReasonOn();
  });
});

describe('corollary serve, given something that it can not use,', () => {
  const serve = (flags, prepare = () => undefined) => {
    const data = scratchFolder();
    onTestFinished(() => rmSync(data, { recursive: true }));
    prepare(data);
    return runCommand(['serve', '--port', '0', '--nats-port', '0', '--data', data, ...flags]).then(
      (result) => ({ ...result, data }),
    );
  };

  it.for(['--port', '--nats-port'])('says that the port of %s is taken', async (flag) => {
    const server = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const { port } = server.address();
    expect(await serve([flag, String(port)])).toMatchObject({
      code: 1,
      stdout: '',
      stderr: `corollary: Port ${port} is already in use. Stop what listens there, or choose another with ${flag}.\n`,
    });
  });

  it('names a bad value, and will not listen beyond loopback without tokens', async () => {
    expect((await serve(['--max-body-size', 'huge'])).stderr).toMatch(
      /--max-body-size \(COROLLARY_MAX_BODY_SIZE\) is "huge"/,
    );
    expect(await serve(['--host', '0.0.0.0'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('COROLLARY_TOKENS'),
    });
  });

  it('leaves the folder of a newer release untouched', async () => {
    const { code, stderr, data } = await serve([], (folder) =>
      writeFileSync(join(folder, 'corollary.json'), '{"format":99}'),
    );
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('has format 99') });
    expect(readdirSync(data)).toEqual(['corollary.json']);
    expect(readFileSync(join(data, 'corollary.json'), 'utf8')).toBe('{"format":99}');
  });
});
