import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { openDatabase, type Database } from '#platform';
import { EmbeddedPostgres } from '../support/postgres.js';

let server: EmbeddedPostgres;
let database: Database;

async function client() {
  const connection = new pg.Client(server.url).on('error', () => undefined);
  await connection.connect();
  return connection;
}

const save = (projection: string) =>
  database.write('test', (tables) =>
    tables.projectionCursor.create({ data: { projection, streamId: '', sequence: 1 } }),
  );
const saved = async () =>
  (await database.read((tables) => tables.projectionCursor.findMany())).map((row) => row.projection);

beforeAll(async () => {
  server = await EmbeddedPostgres.prepare();
  database = await openDatabase(server.url);
});

afterAll(async () => {
  await database.close();
  await server.destroy();
});

describe('the embedded Postgres and the database layer', () => {
  it('says so when no server answers in time', async () => {
    const impatient = await openDatabase(server.url, { patienceMs: 0 });
    await expect(impatient.read(async () => 1)).rejects.toMatchObject({ code: 'database-unavailable' });
    expect(await impatient.isReachable()).toBe(false);
    await impatient.close();
  });

  it('starts from a folder that was left half initialised', async () => {
    server.launch();
    await vi.waitUntil(() => existsSync(join(server.folder, 'cluster')), { timeout: 60_000, interval: 5 });
    await server.stop('SIGKILL');
    expect(existsSync(join(server.folder, 'initialised'))).toBe(false);
    writeFileSync(join(server.folder, 'cluster', 'PG_VERSION'), '');
    await server.start();
  });

  it('migrates once when several services start together', async () => {
    const others = await Promise.all([1, 2, 3].map(() => openDatabase(server.url)));
    expect(await Promise.all(others.map((other) => other.read((tables) => tables.ontology.count())))).toEqual(
      [0, 0, 0],
    );
    await Promise.all(others.map((other) => other.close()));
    const history = await database.read(
      (tables) => tables.$queryRaw`SELECT migration_name FROM _prisma_migrations`,
    );
    expect(history).toEqual([{ migration_name: '0001_registry' }, { migration_name: '0002_records' }]);
  });

  it('keeps the queries of concurrent clients apart, with parameters larger than a packet and failures between', async () => {
    await Promise.all(
      [1, 2, 3].map(async (offset) => {
        const connection = await client();
        for (let size = 0; size < 2_000_000; size += 100_000) {
          const { rows } = await connection.query(`SELECT length($1::text) + ${offset} AS n`, [
            'x'.repeat(size),
          ]);
          expect(rows).toEqual([{ n: size + offset }]);
          await expect(connection.query('SELECT 1 / $1::int', [0])).rejects.toThrow('division by zero');
        }
        await connection.end();
      }),
    );
  });

  it('rolls back the transaction of a client that hangs up, and ignores one that is no Postgres client', async () => {
    const connection = await client();
    await connection.query("BEGIN; INSERT INTO projection_cursor VALUES ('abandoned', '', 1)");
    await connection.end();
    await once(connect(server.port, '127.0.0.1').end('GET / HTTP/1.1\r\n\r\n').resume(), 'close');
    expect(await saved()).toEqual([]);
  });

  it('keeps commits through kill -9, and work waits for the restart', async () => {
    await save('kept');
    await server.stop('SIGKILL');
    const reading = saved();
    await server.start();
    expect(await reading).toEqual(['kept']);
  });

  it('replaces a damaged database, whose tables are then made again', async () => {
    expect(await server.stop('SIGTERM')).toBe(0);
    writeFileSync(join(server.folder, 'cluster/global/pg_control'), 'damaged');
    await server.start();
    expect(await saved()).toEqual([]);
  });

  it('exits when its standard input closes', async () => {
    server.process.stdin!.end();
    expect((await once(server.process, 'exit'))[0]).toBe(0);
  });
});
