// Each folder in test/fixtures must open for ever: never write one again. This one is older than the first release.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { call, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { projectRoot } from '../support/shared-data.js';

const FIXTURE = join(projectRoot, 'test/fixtures/format-1');
const flags = ['--instance', 'fixture', '--public-url', 'http://localhost', '--idempotency-window', '1'];

const READS = [
  '/shop/settings',
  '/shop/rules/family',
  '/shop/functions',
  '/shop/sparql?query=SELECT (<urn:twice>(21) AS ?n) {}',
  '/shop/person/ada',
  '/shop/activity-stream/page/1',
  '/$/ontologies/pets',
  '/$/context.jsonld',
  '/$/documents?url=http://example.org/context',
  '/$/backups-list',
];

async function observe(url, since) {
  const paths = [...READS, `/shop/changes?since=${since}`];
  const answers = await Promise.all(paths.map((path) => call(url + path)));
  expect(answers.map(({ status }) => status)).toEqual(paths.map(() => 200));
  const quads = (await new TestDataset(url, 'shop').dump()).filter((line) => !line.includes('bulk'));
  return {
    quads,
    ...Object.fromEntries(paths.map((path, index) => [path, answers[index].json ?? answers[index].text])),
  };
}

it('opens the oldest data folder whole, reasons on, and restores its backup', async () => {
  const { since, reads } = JSON.parse(readFileSync(join(FIXTURE, 'expected.json'), 'utf8'));
  const data = scratchFolder();
  execFileSync('tar', ['-xzf', join(FIXTURE, 'data.tar.gz'), '-C', data]);
  const mesh = await startMesh({ data, flags });
  onTestFinished(() => mesh.destroy());
  expect(await observe(mesh.url, since)).toMatchObject(reads);

  const [dataset, copy] = [new TestDataset(mesh.url, 'shop'), await TestDataset.create(mesh.url)];
  const [backup] = reads['/$/backups-list'].backups;
  await copy.send('PUT', '/backup', await (await fetch(`${mesh.url}/$/backups/${backup}`)).arrayBuffer());
  expect(await copy.dump()).toEqual(await dataset.dump());
  expect(await dataset.rows('SELECT (STRLEN(?text) AS ?length) { :bulk :p ?text }')).toEqual(['1100000']);

  await dataset.add(':c :parent :d . :felix a :Cat .');
  expect(await dataset.ask(':a :ancestor :d . :felix a :Pet')).toBe(true);
  expect(await dataset.dump()).toEqual(expect.arrayContaining(reads.quads));
});
