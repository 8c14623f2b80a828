import type { Database, DatabaseOptions } from './database.js';

export type { Database, Transaction } from './database.js';

/** Connects when first used. Prisma is loaded only here, so a service with no database does not pay for it. */
export async function openDatabase(url: string, options?: DatabaseOptions): Promise<Database> {
  const module = await import('./database.js');
  return new module.Database(url, options);
}
