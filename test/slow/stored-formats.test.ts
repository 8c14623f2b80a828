// Each folder in test/fixtures was stored by a release, and must open for ever: never write one again.
// For a new format version, run this file with COROLLARY_WRITE_FIXTURE=1 to add its folder.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMAT_VERSION } from '#events/state';
import { describe, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { ANCESTOR_RULES, call, expand, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { projectRoot } from '../support/shared-data.js';
import { waitFor } from '../support/wait.js';

const FIXTURES = join(projectRoot, 'test/fixtures');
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

/** Something of everything that is stored: before the trimmed part of the log, in snapshots, and after them. */
async function fill(url) {
  const admin = async (method, path, body) => {
    const response = await call(`${url}/$${path}`, { method, body });
    expect(response.status).toBeLessThan(300);
    return response.json;
  };
  const runTask = async (path) => {
    const { taskId } = await admin('POST', path);
    await waitFor(async () => (await admin('GET', `/tasks/${taskId}`)).success);
  };
  const owl = expand(':Cat <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Pet .');
  await admin('POST', '/ontologies', { prefix: 'pets', namespace: 'http://example.org/', owl });
  await admin('PUT', '/documents?url=http://example.org/context', {
    '@context': { '@vocab': 'http://example.org/' },
  });
  const dataset = await TestDataset.create(url, { name: 'shop', regime: 'rdfs', ontologies: ['pets'] });
  const record = (name) =>
    dataset.send('POST', '/ingest', { '@context': 'http://example.org/context', '@id': 'person/ada', name });
  await dataset.putRules(ANCESTOR_RULES, 'family');
  await dataset.putRules('[badge: (?a pets:parent ?b) -> (?a pets:badge ?new)]', 'badges');
  await dataset.send('PUT', '/functions?iri=urn:twice', { parameters: ['x'], expression: '2 * ?x' });
  await dataset.add(':a :parent [ :parent :b ; :name "two\\nlines"@en ] . :g { :tom a :Cat }');
  await record('Augusta');
  await waitFor(async () => {
    await runTask('/compact/shop');
    return (await dataset.call('/changes?since=0')).status === 410;
  });

  await dataset.send('POST', '/patch', expand(`A :bulk :p "${'x'.repeat(1_100_000)}" .`));
  const { revision } = await dataset.send('PATCH', '/settings', { clockInterval: 5 });
  await dataset.call('/patch', { method: 'POST', body: 'a rejected write' });
  await record('Ada');
  await dataset.add(':b :parent :c .');
  await runTask('/backup/shop');
  return revision;
}

it.runIf(process.env.COROLLARY_WRITE_FIXTURE)("writes today's fixture", async () => {
  const folder = join(FIXTURES, `format-${FORMAT_VERSION}`);
  expect(existsSync(folder)).toBe(false);
  const mesh = await startMesh({ flags });
  onTestFinished(() => mesh.destroy());
  const since = await fill(mesh.url);
  const expected = { since, reads: await observe(mesh.url, since) };
  await mesh.stop();
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'expected.json'), JSON.stringify(expected));
  // Postgres holds only projections, and its empty database alone is megabytes.
  execFileSync('tar', [
    '-czf',
    join(folder, 'data.tar.gz'),
    '--owner=0',
    '--group=0',
    '-C',
    mesh.data,
    'corollary.json',
    'nats',
  ]);
});

describe('a data folder that a release stored', () => {
  it('exists for the format of today', () => {
    expect(readdirSync(FIXTURES)).toContain(`format-${FORMAT_VERSION}`);
  });

  it.for(readdirSync(FIXTURES))('in %s opens whole, reasons on, and its backup restores', async (name) => {
    const { since, reads } = JSON.parse(readFileSync(join(FIXTURES, name, 'expected.json'), 'utf8'));
    const data = scratchFolder();
    execFileSync('tar', ['-xzf', join(FIXTURES, name, 'data.tar.gz'), '-C', data]);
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
});
