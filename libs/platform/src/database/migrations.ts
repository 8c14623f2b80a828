import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import type { ClientBase } from 'pg';

const MIGRATIONS = new URL('../../prisma/migrations/', import.meta.url);

/** The lock and the table are those of `prisma migrate deploy`, so either can do the work. */
const PRISMA_ADVISORY_LOCK = 72707369;
const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

/**
 * Applies the migrations that the database lacks, all or none, and returns their names.
 * After a failure the connection is left inside its transaction, and must be closed.
 */
export async function migrate(connection: ClientBase): Promise<string[]> {
  const folders = await readdir(MIGRATIONS, { withFileTypes: true });
  await connection.query('BEGIN');
  await connection.query('SELECT pg_advisory_xact_lock($1)', [PRISMA_ADVISORY_LOCK]);
  await connection.query(CREATE_HISTORY);
  const { rows } = await connection.query<{ name: string }>(
    'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  const missing = folders
    .filter((folder) => folder.isDirectory() && !rows.some(({ name }) => name === folder.name))
    .map((folder) => folder.name)
    .sort();
  for (const name of missing) {
    const sql = await readFile(new URL(`${name}/migration.sql`, MIGRATIONS), 'utf8');
    await connection.query(sql);
    await connection.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
    );
  }
  await connection.query('COMMIT');
  return missing;
}
