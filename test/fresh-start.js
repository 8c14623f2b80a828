// Runs the README's `npm start` as a newcomer would, and stops it once it is ready. On a fresh clone, that installs
// and builds, so this needs nothing but Node.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const root = new URL('..', import.meta.url);
const [, command] = /^```sh\n(.*)\n```$/m.exec(readFileSync(new URL('README.md', root), 'utf8'));
const data = mkdtempSync(join(tmpdir(), 'corollary-test-'));
const env = { ...process.env, COROLLARY_PORT: '0', COROLLARY_NATS_PORT: '0', COROLLARY_DATA: data };
const child = spawn(command, {
  cwd: root,
  env,
  shell: true,
  detached: true,
  stdio: ['ignore', 'pipe', 'inherit'],
});
const closed = once(child, 'close');

let url;
for await (const line of createInterface(child.stdout)) {
  url = /^Corollary is ready at (\S+)$/.exec(line)?.[1];
  if (url) break;
}
assert.ok(url, `${command} ended before it was ready.`);
try {
  assert.match(await (await fetch(`${url}/example/data?graph=urn:corollary:inferred`)).text(), /ancestor/);
  assert.match(await (await fetch(url)).text(), /<title>Corollary/);
} finally {
  process.kill(-child.pid, 'SIGINT');
  child.stdout.resume();
  await closed;
  rmSync(data, { recursive: true });
}
