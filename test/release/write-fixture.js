// Has the build in a checkout store a fixture: node test/release/write-fixture.js CHECKOUT
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { brotliCompressSync, constants } from 'node:zlib';
import { answersTo } from './answers.js';
import { EX, RULE_FILES } from './contents.js';
import * as store from './store.js';

const FLAGS = ['--instance', 'fixture', '--public-url', 'http://localhost'];
const CENTURY_SECONDS = 100 * 365 * 86_400;
const BACKED_UP = ['shop', 'owl', 'trivia', 'clock'];

if (process.argv.length !== 3) throw new Error('Name the built checkout of a release.');
const checkout = resolve(process.argv[2]);
const { version } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const folder = fileURLToPath(new URL(`../fixtures/release-${version}`, import.meta.url));
if (existsSync(folder))
  throw new Error(`${folder} exists, and what a release stored is never written again.`);
const command = join(checkout, 'bin/corollary.js');
const client = await import(pathToFileURL(join(checkout, 'libs/client/dist/nats/index.js')));
const data = mkdtempSync(join(tmpdir(), 'corollary-fixture-'));

async function withMesh(idempotencySeconds, work) {
  const flags = [
    ...FLAGS,
    '--port',
    '0',
    '--nats-port',
    '0',
    '--idempotency-window',
    String(idempotencySeconds),
  ];
  const serve = spawn(process.execPath, [command, 'serve', '--data', data, ...flags]);
  const exited = once(serve, 'exit');
  let log = '';
  serve.stderr.on('data', (text) => (log += text));
  try {
    for await (const line of createInterface(serve.stdout))
      return await work({ url: line.split(' ').at(-1), natsUrl: /nats:\/\/[\d.:]+/.exec(log)[0], client });
    throw new Error(`The mesh did not start:\n${log}`);
  } finally {
    serve.kill();
    await exited;
  }
}

function backupOf(url, name) {
  const file = join(data, `${name}.nq.gz`);
  execFileSync(process.execPath, [command, 'backup', name, file, '--url', url]);
  return readFileSync(file);
}

/** What a dataset answers also after it is restored into an empty mesh. */
async function contentPaths(url) {
  const records = ['person/ada', 'person/gone', 'note/plain', 'urn%3Aperson%3Aabsolute', 'base'];
  const timeMap = await store.send(url, 'GET', '/shop/-tm-/person/ada');
  const versions = JSON.stringify(timeMap).match(/\/shop\/-VERSION-\/[\w-]+/g);
  const calls = `SELECT (<urn:twice>(21) AS ?n) (<urn:isCat>(<${EX}pets#Cat>) AS ?isCat) {}`;
  return [
    ...BACKED_UP.flatMap((name) =>
      ['settings', 'data?infer=true', 'rules', 'functions', 'validate'].map((path) => `/${name}/${path}`),
    ),
    ...Object.keys(RULE_FILES).map((name) => `/shop/rules/${name}`),
    `/shop/sparql?query=${encodeURIComponent(calls)}`,
    ...records.flatMap((id) => [`/shop/${id}`, `/shop/-tm-/${id}`]),
    ...new Set(versions),
    '/shop/person/*',
    '/shop/activity-stream/page/1',
    '/shop/activity-stream/type/Person/page/1',
  ];
}

const folderPaths = (since, oldContext) => [
  ...['datasets', 'ontologies', 'ontologies/pets', 'ontologies/ship', 'ontologies/removed', 'prefixes'].map(
    (path) => `/$/${path}`,
  ),
  ...['context.jsonld', 'documents', 'backups-list', 'tasks'].map((path) => `/$/${path}`),
  ...['context', 'large', 'removed'].map((name) => `/$/documents?url=${EX}${name}`),
  oldContext,
  '/shop/changes?since=0',
  `/shop/changes?since=${since}&rejections=true`,
  '/offline/status',
  '/deleted/status',
  '/orders/data',
];

try {
  const { oldContext, since, consumer } = await withMesh(1, async (mesh) => {
    const oldContext = await store.storeRegistry(mesh);
    await store.storeRegimes(mesh);
    await store.storeOffline(mesh);
    return { oldContext, ...(await store.storeShop(mesh)) };
  });
  const files = await withMesh(CENTURY_SECONDS, async (mesh) => {
    const { url } = mesh;
    const [keyedWrite, waiting] = [await store.storeKeyedWrite(mesh), await store.storeWaitingWrites(mesh)];
    const [revisions, backups] = [{}, {}];
    for (const name of BACKED_UP) {
      backups[`${name}.nq.gz`] = backupOf(url, name);
      revisions[name] = (await store.send(url, 'GET', `/${name}/status`)).revision;
    }
    const content = await answersTo(url, await contentPaths(url));
    const rest = await answersTo(url, folderPaths(since, oldContext));
    const expected = {
      flags: FLAGS,
      revisions,
      consumer,
      keyedWrite,
      waiting,
      usedOntology: 'pets',
      content,
      rest,
    };
    return { ...backups, 'expected.json': `${JSON.stringify(expected, null, 1)}\n` };
  });
  const parts = ['corollary.json', 'nats', 'postgres'];
  const archive = execFileSync('tar', ['-c', '--owner=0', '--group=0', '--sort=name', '-C', data, ...parts], {
    maxBuffer: Infinity,
  });
  // Postgres holds three copies of its catalog, which only a wide window finds.
  const params = { [constants.BROTLI_PARAM_LGWIN]: 24, [constants.BROTLI_PARAM_QUALITY]: 10 };
  files['data.tar.br'] = brotliCompressSync(archive, { params });
  mkdirSync(folder);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
} finally {
  rmSync(data, { recursive: true, force: true });
}
