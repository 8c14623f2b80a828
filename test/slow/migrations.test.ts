import pg from 'pg';
import { expect, it } from 'vitest';
import { migrate } from '../../libs/platform/src/database/migrations.js';
import { schemaSql } from '../support/prisma-engine.js';
import { hasSystemPostgres, startSystemPostgres } from '../support/system-postgres.js';

const STRUCTURE = `
  SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, character_maximum_length, is_nullable, column_default) AS line
    FROM information_schema.columns WHERE table_schema = 'public'
  UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
  UNION ALL SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace`;

it.runIf(hasSystemPostgres)(
  'has migrations that give the tables, keys and indexes of the Prisma schema',
  async () => {
    const server = await startSystemPostgres();
    const client = new pg.Client(server.url).on('error', () => undefined);
    const structure = async () => (await client.query(STRUCTURE)).rows.map(({ line }) => line).sort();
    try {
      await client.connect();
      await migrate(client);
      await client.query('DROP TABLE _prisma_migrations');
      const migrated = await structure();
      expect(migrated).toContain('activity time timestamptz 3 NO');
      await client.query('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
      await client.query(await schemaSql(server.url));
      expect(migrated).toEqual(await structure());
    } finally {
      await client.end();
      await server.destroy();
    }
  },
);
