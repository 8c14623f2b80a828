import { execFile } from 'node:child_process';
import { chmod, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { CorollaryError } from '#rdf';
import { debianBuild, isDebian } from './nats-debian.js';
import { installCommand, natsRelease } from './nats-release.js';
import { EXECUTABLE, type NatsSource } from './nats-source.js';

const run = promisify(execFile);

/** The command for a nats-server of 2.10 or later: the one on the PATH, or else one installed into a cache. */
export async function findNatsServer(log: (message: string) => void): Promise<string> {
  if (await isRecentEnough(EXECUTABLE)) return EXECUTABLE;
  const sources = [...(isDebian() ? [debianBuild] : []), natsRelease(process.platform, process.arch)];
  for (const cached of sources.map(cachedPath)) if (await isRecentEnough(cached)) return cached;
  const failures: string[] = [];
  for (const source of sources) {
    log(`Installing nats-server (${source.description}) into ${dirname(cachedPath(source))}.`);
    try {
      return await install(source);
    } catch (error) {
      failures.push(`- ${source.description}: ${(error as Error).message.trim().replace(/\s+/g, ' ')}`);
    }
  }
  const lines = [
    'There is no nats-server 2.10 or later on the PATH, and none could be installed.',
    ...failures,
    'Name a running server with --nats, or install one:',
    `  ${installCommand(process.platform)}`,
  ];
  throw new CorollaryError('unavailable', 'no-nats-server', lines.join('\n'));
}

function cachedPath({ folder }: NatsSource): string {
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'corollary', folder, EXECUTABLE);
}

async function isRecentEnough(command: string): Promise<boolean> {
  const { stdout } = await run(command, ['--version']).catch(() => ({ stdout: '' }));
  const [, major, minor] = (/v(\d+)\.(\d+)/.exec(stdout) ?? []).map(Number);
  return major > 2 || (major === 2 && minor >= 10);
}

/** The binary appears under its name only when it is whole and runs here, so two installs can race. */
async function install(source: NatsSource): Promise<string> {
  const target = cachedPath(source);
  await mkdir(dirname(target), { recursive: true });
  const scratch = await mkdtemp(join(dirname(target), 'install-'));
  try {
    const binary = await source.fetch(scratch);
    await chmod(binary, 0o755);
    if (!(await isRecentEnough(binary))) throw new Error('It does not run on this machine.');
    await rename(binary, target);
    return target;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
