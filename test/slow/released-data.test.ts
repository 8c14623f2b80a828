// What each release stored, by test/release/write-fixture.js, must open in today's build.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { connectNats } from '../../libs/client/src/nats/index.js';
import { answersTo } from '../release/answers.js';
import { scratchFolder } from '../support/command.js';
import { call, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { projectRoot } from '../support/shared-data.js';
import { waitFor } from '../support/wait.js';

const FIXTURES = join(projectRoot, 'test/fixtures');
const NOTHING = { added: 0, removed: 0 };
/** The fixtures only grow older. */
const FOR_EVER = ['--retention', String(100 * 365 * 86_400)];

/** Answers may gain fields. */
async function expectAnswers(url: string, answers) {
  expect(await answersTo(url, Object.keys(answers))).toMatchObject(answers);
}

/** A write waits for the reasoner, which has by then put any correction into the log. */
async function expectNothingNew(dataset: TestDataset, since: number) {
  expect(await dataset.delete(':never :was :there .')).toMatchObject({
    asserted: NOTHING,
    inferred: NOTHING,
  });
  const { changes } = (await dataset.send('GET', `/changes?since=${since}`)).json;
  expect(changes.map(({ writeId }) => writeId)).not.toContain('correction');
  expect(changes.flatMap(({ inferred }) => [...inferred.added, ...inferred.removed])).toEqual([]);
}

describe.for(readdirSync(join(projectRoot, 'api/released')))('what %s stored', (version) => {
  const file = (name: string) => readFileSync(join(FIXTURES, `release-${version}`, name));
  const expected = JSON.parse(file('expected.json').toString());
  const names = Object.keys(expected.revisions);
  const flags = [...expected.flags, ...FOR_EVER];

  function unpack() {
    const data = scratchFolder();
    execFileSync('tar', ['-x', '--no-same-owner', '-C', data], {
      input: brotliDecompressSync(file('data.tar.br')),
    });
    return data;
  }

  describe('in a data folder', () => {
    let mesh;
    beforeAll(async () => {
      mesh = await startMesh({ data: unpack(), flags });
    });
    afterAll(() => mesh.destroy());

    it('gives the same answers, from the Postgres that is there', async () => {
      await expectAnswers(mesh.url, { ...expected.content, ...expected.rest });
      expect(mesh.log()).not.toMatch(/will be rebuilt/);
    });

    it.for(names)('derives nothing new in %s', (name) =>
      expectNothingNew(new TestDataset(mesh.url, name), expected.revisions[name]),
    );

    it('lets a named consumer go on from its position', async () => {
      const { dataset, name, next } = expected.consumer;
      const nats = await connectNats(mesh.natsUrl);
      onTestFinished(() => nats.close());
      const commits = (await nats.consumer(dataset, { name }))[Symbol.asyncIterator]();
      expect((await commits.next()).value.revision).toBe(next);
    });

    it('gives the repeat of a write its first receipt', async () => {
      const { path, body, headers, receipt } = expected.keyedWrite;
      expect(await call(mesh.url + path, { method: 'POST', body, headers })).toMatchObject({
        status: 200,
        json: receipt,
      });
    });

    it('knows which ontologies are in use', async () => {
      const refusal = await call(`${mesh.url}/$/ontologies/${expected.usedOntology}`, { method: 'DELETE' });
      expect(refusal.json.code).toBe('ontology-in-use');
    });

    it('applies the writes that waited for an offline dataset', async () => {
      const { dataset: name, subjects } = expected.waiting;
      await call(`${mesh.url}/$/datasets/${name}?state=active`, { method: 'POST' });
      const dataset = new TestDataset(mesh.url, name);
      await waitFor(async () => (await dataset.count()) === subjects.length);
      expect((await dataset.dump()).map((line) => line.slice(1, line.indexOf('>')))).toEqual(subjects);
    });

    it('restores a backup that was taken on the server', async () => {
      const [backup] = expected.rest['/$/backups-list'].json.backups;
      const copy = await TestDataset.create(mesh.url);
      await copy.send('PUT', '/backup', await (await fetch(`${mesh.url}/$/backups/${backup}`)).arrayBuffer());
      expect(await copy.dump()).toEqual(await new TestDataset(mesh.url, backup.split('_')[0]).dump());
    });

    it("gives the same answers from today's snapshots, with Postgres rebuilt from the archives", async () => {
      for (const name of names) {
        const { taskId } = (await call(`${mesh.url}/$/compact/${name}`, { method: 'POST' })).json;
        await waitFor(async () => (await call(`${mesh.url}/$/tasks/${taskId}`)).json.success);
      }
      await mesh.stop();
      rmSync(join(mesh.data, 'postgres'), { recursive: true });
      mesh = await startMesh({ data: mesh.data, flags });
      await expectAnswers(mesh.url, expected.content);
    });
  });

  it('in backups gives the same answers in an empty mesh, and derives nothing new after a restart', async () => {
    let mesh = await startMesh({ flags });
    onTestFinished(() => mesh.destroy());
    const revisions = {};
    for (const name of names) {
      const dataset = await TestDataset.create(mesh.url, { name });
      revisions[name] = (await dataset.send('PUT', '/backup', file(`${name}.nq.gz`))).revision;
    }
    await expectAnswers(mesh.url, expected.content);
    await mesh.stop();
    mesh = await startMesh({ data: mesh.data, flags });
    for (const name of names) await expectNothingNew(new TestDataset(mesh.url, name), revisions[name]);
  });
});
