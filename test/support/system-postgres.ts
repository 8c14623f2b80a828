import { execFileSync, spawn } from 'node:child_process';
import { chownSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { scratchFolder } from './command.js';
import { freePorts } from './ports.js';

const INSTALLED = '/usr/lib/postgresql';
const version = existsSync(INSTALLED)
  ? readdirSync(INSTALLED).find((name) => existsSync(join(INSTALLED, name, 'bin/initdb')))
  : undefined;

export const hasSystemPostgres = version !== undefined;
if (!hasSystemPostgres && process.env.CI === 'true')
  throw new Error('Install the Debian package postgresql.');

/** PostgreSQL refuses to run as root. */
const idOf = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
const user = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;

/** A PostgreSQL server from Debian's package, with a cluster of its own. */
export async function startSystemPostgres() {
  if (!hasSystemPostgres) throw new Error('Install the Debian package postgresql.');
  const [port] = await freePorts(1);
  const folder = scratchFolder();
  if (user) chownSync(folder, user.uid, user.gid);
  const [cluster, url] = [join(folder, 'cluster'), `postgres://postgres@127.0.0.1:${port}/postgres`];
  const options = { ...user, cwd: folder, stdio: 'ignore' } as const;
  const program = (name: string) => join(INSTALLED, version, 'bin', name);
  let [server, exited] = [undefined, undefined];

  const answers = () => {
    const client = new pg.Client(url).on('error', () => undefined);
    return client.connect().then(
      () => client.end().then(() => true),
      () => false,
    );
  };
  async function start() {
    // A collation that is not by bytes, as most servers have.
    const locale = ['--locale=C.UTF-8', '--locale-provider=icu', '--icu-locale=en'];
    if (!existsSync(cluster))
      execFileSync(
        program('initdb'),
        [cluster, '-U', 'postgres', '-A', 'trust', '--no-sync', ...locale],
        options,
      );
    server = spawn(
      program('postgres'),
      ['-D', cluster, '-p', String(port), '-h', '127.0.0.1', '-k', ''],
      options,
    );
    exited = new Promise((resolve) => server.once('exit', resolve));
    while (!(await answers())) {
      if (server.exitCode !== null) throw new Error(`PostgreSQL ended with ${server.exitCode}.`);
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
  /** An immediate shutdown: every process ends at once, and the next start recovers from the write-ahead log. */
  async function crash() {
    server.kill('SIGQUIT');
    await exited;
  }
  await start();
  return {
    url,
    async restart({ empty = false } = {}) {
      await crash();
      if (empty) rmSync(cluster, { recursive: true });
      await start();
    },
    async destroy() {
      await crash();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
