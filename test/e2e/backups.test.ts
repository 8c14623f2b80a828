import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { Parser } from 'n3';
import { afterAll, describe, expect } from 'vitest';
import { runCommand, scratchFolder } from '../support/command.js';
import { ANCESTOR_RULES, call, expand, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';
import { waitFor } from '../support/wait.js';

const folder = scratchFolder();
afterAll(() => rmSync(folder, { recursive: true }));

const corollary = (...parameters) => runCommand([...parameters, '--url', mesh.url], { cwd: folder });

async function fill(dataset) {
  await dataset.putRules(ANCESTOR_RULES);
  await dataset.putRules(
    '[badge: (?a <http://example.org/parent> ?b) -> (?a <http://example.org/badge> ?new)]',
    'badges',
  );
  await dataset.send('PUT', '/functions?iri=urn:twice', { parameters: ['x'], expression: '2 * ?x' });
  await dataset.send('PATCH', '/settings', { unionDefaultGraph: ['http://example.org/g'], clockInterval: 5 });
  await dataset.add(':a :parent [ :name "two\\nlines"@en ] . :g { :b :parent :a } _:graph { :c :parent :a }');
}

const everything = async (dataset) => ({
  quads: await dataset.dump(),
  ...Object.fromEntries(
    await Promise.all(
      ['/settings', '/rules/main', '/rules/badges', '/functions'].map(async (path) => [
        path,
        (await dataset.call(path)).text,
      ]),
    ),
  ),
});

describe('corollary backup and restore', () => {
  it('carry a whole dataset, into a new one or over a changed one', async ({ dataset }) => {
    await fill(dataset);
    const before = await everything(dataset);
    expect(await corollary('backup', dataset.name, 'whole.nq.gz')).toMatchObject({ code: 0, stderr: '' });
    expect(
      new Parser({ format: 'N-Quads' }).parse(
        gunzipSync(readFileSync(join(folder, 'whole.nq.gz'))).toString(),
      ),
    ).toHaveLength(4);

    const copy = new TestDataset(mesh.url, `${dataset.name}-copy`);
    await dataset.putRules('[(?a ?p ?b) -> (?a <urn:extra> 1)]', 'extra');
    await dataset.add(':later :parent :a .');
    for (const target of [copy, dataset]) {
      expect((await corollary('restore', target.name, 'whole.nq.gz')).code).toBe(0);
      expect(await everything(target)).toEqual(before);
    }
    await copy.destroy();
  });

  it("load a Fuseki backup under the dataset's own rules", async ({ dataset }) => {
    await dataset.putRules(ANCESTOR_RULES);
    writeFileSync(
      join(folder, 'fuseki.nq.gz'),
      gzipSync(expand('_:B5f2cX2D01 :parent :b .\n:b :parent :c :g .\n')),
    );
    expect((await corollary('restore', dataset.name, 'fuseki.nq.gz')).code).toBe(0);
    expect(await dataset.ask('<_:B5f2cX2D01> :ancestor :c')).toBe(true);
  });

  it('bring back the violations that a validated dataset had, but let no Fuseki backup add one', async ({
    dataset,
  }) => {
    await dataset.putRules("[(?a <urn:bad> ?b) -> (?a rb:violation error('bad', 'Bad'))]");
    await dataset.add(':a <urn:bad> :b .');
    await dataset.send('PATCH', '/settings', { validation: 'valid' });
    const { text: backup } = await dataset.send('GET', '/backup');
    await dataset.delete(':a <urn:bad> :b .');
    const restore = (body) => dataset.call('/backup', { method: 'PUT', body });
    expect((await restore(backup.replace(/^#.*\n/, ''))).json.code).toBe('validation-failed');
    expect((await restore(backup)).status).toBe(200);
    expect((await dataset.call('/validate')).json.valid).toBe(false);
  });

  it('change nothing for a backup that is cut short or newer', async ({ dataset }) => {
    await fill(dataset);
    const before = await everything(dataset);
    const { text } = await dataset.call('/backup');
    writeFileSync(join(folder, 'cut.nq.gz'), gzipSync(text).subarray(0, -12));
    writeFileSync(join(folder, 'newer.nq'), text.replace('"format":1', '"format":2'));

    expect(await corollary('restore', dataset.name, 'cut.nq.gz')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/cut.nq.gz.*gzip/),
    });
    expect(await corollary('restore', 'never-made', 'newer.nq')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has format 2'),
    });
    expect(await everything(dataset)).toEqual(before);
    expect((await call(`${mesh.url}/$/datasets/never-made`)).status).toBe(404);
  });
});

describe('/$/backup', () => {
  it('is a task whose result is listed, and can be fetched, restored and removed', async ({ dataset }) => {
    await fill(dataset);
    const before = await everything(dataset);
    const { taskId } = (await call(`${mesh.url}/$/backup/${dataset.name}`, { method: 'POST' })).json;
    await waitFor(async () => (await call(`${mesh.url}/$/tasks/${taskId}`)).json.success);
    const listed = async () =>
      (await call(`${mesh.url}/$/backups-list`)).json.backups.filter((name) => name.startsWith(dataset.name));
    const [name] = await listed();
    expect(name).toMatch(/_\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.nq\.gz$/);

    await dataset.update('CLEAR ALL');
    await dataset.send('PUT', '/backup', await (await fetch(`${mesh.url}/$/backups/${name}`)).arrayBuffer());
    expect(await everything(dataset)).toEqual(before);
    await call(`${mesh.url}/$/backups/${name}`, { method: 'DELETE' });
    expect(await listed()).toEqual([]);
    expect((await call(`${mesh.url}/$/backup/nowhere`, { method: 'POST' })).status).toBe(400);
  });
});
