import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { CorollaryError } from '#rdf';
import { EXECUTABLE, natsSources, type NatsSource } from './nats-sources.js';

const run = promisify(execFile);

/** The command for a nats-server of 2.10 or later: the one on the PATH, or else one installed into a cache. */
export async function findNatsServer(log: (message: string) => void): Promise<string> {
  if (await isRecentEnough(EXECUTABLE)) return EXECUTABLE;
  const sources = natsSources();
  const cached = sources.map(cachedPath).find((path) => existsSync(path));
  if (cached) return cached;
  const failures: unknown[] = [];
  for (const source of sources) {
    log(`Installing nats-server (${source.description}) into ${dirname(cachedPath(source))}.`);
    try {
      return await install(source);
    } catch (error) {
      failures.push(error);
    }
  }
  const message =
    'There is no nats-server 2.10 or later on the PATH, and none could be installed. ' +
    'Install one from https://nats.io/download/, or name a running server with --nats.';
  throw new CorollaryError('unavailable', 'no-nats-server', message, { cause: new AggregateError(failures) });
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
    if (!(await isRecentEnough(binary))) throw new Error(`${binary} does not run on this machine.`);
    await rename(binary, target);
    return target;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
