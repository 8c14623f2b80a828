import { expect, it } from 'vitest';
import { openDatabase } from '#platform';
import { EmbeddedPostgres } from '../support/postgres.js';
import { PRISMA_SCHEMA, prismaDiff } from '../support/prisma-diff.js';

it('has migrations that give exactly the Prisma schema', async () => {
  const server = await EmbeddedPostgres.prepare();
  await server.start();
  try {
    const database = await openDatabase(server.url);
    await database.read((tables) => tables.ontology.count());
    await database.close();
    const diff = await prismaDiff(server.url);
    expect(await diff(PRISMA_SCHEMA)).toBe('-- This is an empty migration.');
    expect(await diff(PRISMA_SCHEMA.replace('@@index([version])', ''))).toContain('DROP INDEX');
  } finally {
    await server.destroy();
  }
});
