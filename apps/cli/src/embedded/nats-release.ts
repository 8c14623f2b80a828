// NATS's own builds, as they are published with each release.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { EXECUTABLE, type NatsSource } from './nats-source.js';

const run = promisify(execFile);

const TAG = 'v2.15.1';
const DOWNLOADS = 'https://github.com/nats-io/nats-server/releases/download';
const CHECKSUMS = 'SHA256SUMS';
/** A download may be slow, but not silent for this long. */
const MAX_SILENCE_MS = 30_000;

/** Node's names, where NATS has others. */
const NATS_NAMES: Partial<Record<string, string>> = {
  win32: 'windows',
  x64: 'amd64',
  ia32: '386',
  arm: 'arm7',
  ppc64: 'ppc64le',
};

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install nats-server',
  win32: 'winget install NATSAuthors.NATSServer',
  linux: `curl -fsSL https://binaries.nats.dev/nats-io/nats-server/v2@${TAG} | sh && sudo mv nats-server /usr/local/bin/`,
};

export function installCommand(platform: NodeJS.Platform): string {
  return INSTALL_COMMANDS[platform] ?? `go install github.com/nats-io/nats-server/v2@${TAG}`;
}

export function natsRelease(platform: NodeJS.Platform, architecture: NodeJS.Architecture): NatsSource {
  const build = [
    'nats-server',
    TAG,
    ...[platform, architecture].map((name) => NATS_NAMES[name] ?? name),
  ].join('-');
  const archive = `${build}.${platform === 'win32' ? 'zip' : 'tar.gz'}`;
  const release = `${(process.env.COROLLARY_NATS_DOWNLOADS || DOWNLOADS).replace(/\/+$/, '')}/${TAG}`;
  return {
    description: `NATS's own release, ${archive}`,
    folder: build,
    async fetch(scratch: string): Promise<string> {
      const published = checksumOf(archive, (await download(`${release}/${CHECKSUMS}`)).toString());
      if (published === undefined) throw new Error(`${release}/${CHECKSUMS} does not list it.`);
      const bytes = await download(`${release}/${archive}`);
      const actual = createHash('sha256').update(bytes).digest('hex');
      if (actual !== published)
        throw new Error(`Its SHA-256 is ${actual}, but ${CHECKSUMS} gives ${published}.`);
      await writeFile(join(scratch, archive), bytes);
      await run(tarCommand(), ['-xf', archive], { cwd: scratch });
      return join(scratch, build, EXECUTABLE);
    },
  };
}

/** Reads the output of `sha256sum`. */
function checksumOf(file: string, list: string): string | undefined {
  const entries = [...list.matchAll(/^([\da-f]{64}) [ *](\S+)\s*$/gim)];
  return entries.find(([, , name]) => name === file)?.[1].toLowerCase();
}

/** Windows's own reads zip files, and Git's, which may come first on the PATH, does not. */
function tarCommand(): string {
  return process.platform === 'win32'
    ? join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'tar.exe')
    : 'tar';
}

async function download(url: string): Promise<Buffer> {
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error('the server went silent')), MAX_SILENCE_MS);
  try {
    const response = await fetch(url, { signal: silence.signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const chunks: Uint8Array[] = [];
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      chunks.push(chunk);
      timer.refresh();
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { message, cause } = error as Error;
    const reason = (cause as Error | undefined)?.message || message;
    throw new Error(`Could not download ${url}: ${reason}.`, { cause: error });
  } finally {
    clearTimeout(timer);
    silence.abort();
  }
}
