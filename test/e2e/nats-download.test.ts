// A machine with no nats-server and no apt, and a stand-in for NATS's releases on loopback.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { findNatsServer } from '../../apps/cli/src/embedded/nats-binary.js';
import { installCommand, natsRelease } from '../../apps/cli/src/embedded/nats-release.js';
import { runCommand, scratchFolder } from '../support/command.js';

const BUILD = natsRelease(process.platform, process.arch).folder;
const [SUMS, ARCHIVE] = ['SHA256SUMS', `${BUILD}.tar.gz`].map((name) => `/v2.15.1/${name}`);
const program = (version: string) => `#!/bin/sh\necho nats-server: ${version}\n`;

let folder, server, files, requests, env;

function writeProgram(parent: string, text: string) {
  mkdirSync(join(folder, parent), { recursive: true });
  writeFileSync(join(folder, parent, 'nats-server'), text, { mode: 0o755 });
}

function publish(text: string) {
  writeProgram(BUILD, text);
  const archive = execFileSync('tar', ['-cz', '-C', folder, BUILD]);
  const sum = createHash('sha256').update(archive).digest('hex');
  files = {
    [ARCHIVE]: archive,
    [SUMS]: `${'0'.repeat(64)}  ${BUILD}.tar.gz.sbom\n${sum}  ${BUILD}.tar.gz\n`,
  };
}

const find = () => findNatsServer(() => undefined);
const cachedFiles = () =>
  readdirSync(env.XDG_CACHE_HOME, { recursive: true })
    .map((name) => join(env.XDG_CACHE_HOME, name))
    .filter((path) => statSync(path).isFile());

beforeEach(async () => {
  [folder, requests] = [scratchFolder(), 0];
  // Like GitHub, it redirects to where the bytes are.
  server = createServer(({ url }, response) => {
    requests++;
    const file = files[url.replace('/assets', '')];
    if (!url.startsWith('/assets')) response.writeHead(302, { location: `/assets${url}` }).end();
    else if (typeof file === 'function') file(response);
    else response.writeHead(file ? 200 : 404).end(file);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  env = {
    PATH: join(folder, 'bin'),
    XDG_CACHE_HOME: join(folder, 'cache'),
    COROLLARY_NATS_DOWNLOADS: `http://127.0.0.1:${server.address().port}/`,
  };
  mkdirSync(env.PATH);
  for (const tool of ['tar', 'gzip'])
    symlinkSync(
      execFileSync('sh', ['-c', `command -v ${tool}`], { encoding: 'utf8' }).trim(),
      join(env.PATH, tool),
    );
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  publish(program('v2.15.1'));
});

afterEach(() => {
  vi.unstubAllEnvs();
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

it('installs the release once, also when two starts race', async () => {
  const [path, other] = await Promise.all([find(), find()]);
  expect(readFileSync(path, 'utf8')).toBe(program('v2.15.1'));
  expect([other, cachedFiles()]).toEqual([path, [path]]);
  requests = 0;
  expect([await find(), requests]).toEqual([path, 0]);
});

it('takes one on the PATH, unless it is too old', async () => {
  writeProgram('bin', program('v2.10.0'));
  expect([await find(), requests]).toEqual(['nats-server', 0]);
  writeProgram('bin', program('v2.9.25'));
  expect(await find()).toContain(BUILD);
});

it("passes over the third party's copy that an earlier version cached", async () => {
  writeProgram('cache/corollary/nats-server-2.14.0', program('v2.14.0'));
  expect(await find()).toContain(BUILD);
});

it('replaces a cached binary that no longer runs', async () => {
  writeFileSync(await find(), '');
  expect(readFileSync(await find(), 'utf8')).toBe(program('v2.15.1'));
});

it.for([
  [
    'has other bytes',
    () => (files[ARCHIVE] = Buffer.concat([files[ARCHIVE], Buffer.alloc(1)])),
    /Its SHA-256 is/,
  ],
  ['has no checksums', () => delete files[SUMS], /SHA256SUMS: the server answered 404/],
  ['is not among the checksums', () => (files[SUMS] = '<html>Sign in</html>'), /does not list it/],
  [
    'is cut off',
    () => (files[ARCHIVE] = (response) => response.write('x', () => response.destroy())),
    /Could not download/,
  ],
  ['is for another machine', () => publish('#!/bin/sh\nexit 1'), /does not run on this machine/],
])('keeps nothing of a release that %s', async ([, spoil, message]) => {
  spoil();
  await expect(find()).rejects.toThrow(message);
  expect(cachedFiles()).toEqual([]);
});

it('has serve say why it failed, and how to install NATS', async () => {
  files = {};
  const flags = ['--port', '0', '--nats-port', '0', '--data', join(folder, 'data')];
  const { code, stderr } = await runCommand(['serve', ...flags], { env });
  expect(code).toBe(1);
  expect(stderr).toContain('SHA256SUMS: the server answered 404');
  expect(stderr).toContain(installCommand(process.platform));
});

it.for([
  ['linux', 'x64', 'linux-amd64.tar.gz', 'curl'],
  ['linux', 'arm', 'linux-arm7.tar.gz', 'curl'],
  ['darwin', 'arm64', 'darwin-arm64.tar.gz', 'brew'],
  ['win32', 'x64', 'windows-amd64.zip', 'winget'],
  ['freebsd', 'x64', 'freebsd-amd64.tar.gz', 'go'],
])('knows the archive and the installer of %s on %s', ([platform, architecture, archive, installer]) => {
  expect(natsRelease(platform, architecture).description).toContain(`nats-server-v2.15.1-${archive}`);
  expect(installCommand(platform).split(' ')[0]).toBe(installer);
});
