import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { PGlite } from '@electric-sql/pglite';

/** Long enough for a server to finish starting and then stop. After it, the id is taken to be another process's. */
const PREDECESSOR_WAIT_MS = 15_000;

export interface PostgresFolder {
  readonly engine: PGlite;
  close(): Promise<void>;
}

/**
 * Opens the database in a folder, or makes it. It holds only projections of the streams, so one that was left half
 * made, or that can't be opened, is replaced by an empty one.
 */
export async function openPostgresFolder(folder: string): Promise<PostgresFolder> {
  const [cluster, marker, owner] = ['cluster', 'initialised', 'pid'].map((name) =>
    join(resolve(folder), name),
  );
  mkdirSync(folder, { recursive: true });
  await awaitExit(existsSync(owner) ? Number(readFileSync(owner, 'utf8')) : 0);
  writeFileSync(owner, String(process.pid));

  const create = async (): Promise<PGlite> => {
    for (const path of [marker, cluster]) rmSync(path, { recursive: true, force: true });
    const created = await PGlite.create(cluster);
    writeFileSync(marker, '');
    return created;
  };
  const replace = (error: unknown): Promise<PGlite> => {
    const reason = error instanceof Error ? error.message : 'the engine gave up';
    console.error(
      `The database in ${folder} cannot be opened (${reason}). It will be rebuilt from the streams.`,
    );
    return create();
  };
  const isWhole = existsSync(marker) && existsSync(join(cluster, 'PG_VERSION'));
  const engine = await (isWhole ? PGlite.create(cluster).catch(replace) : create());
  return {
    engine,
    async close() {
      await engine.close();
      rmSync(owner, { force: true });
    },
  };
}

/** A server whose supervisor was killed may still be closing the folder. */
async function awaitExit(pid: number): Promise<void> {
  const deadline = Date.now() + PREDECESSOR_WAIT_MS;
  while (pid > 0 && pid !== process.pid && isRunning(pid) && Date.now() < deadline) await delay(50);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
