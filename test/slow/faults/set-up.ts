import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { seedPostgres } from '../../support/postgres-template.js';

/** A deployment as a `Run` wants it. `sides` are what `startServices` gave. */
export function setUpOf(deployment, sides) {
  const { members, natsServers, natsOptions, folder } = deployment;
  const hasRecords = members.some(({ name }) => name === 'postgres');
  return {
    ingestUrls: sides.map(({ ingest }) => ingest.url),
    natsServers,
    natsOptions,
    hasRecords,
    logs: () => Object.fromEntries(members.map(({ name, log }) => [name, log])),
    // With an empty database, the history of records has to come from the archives.
    restart: () => deployment.restart(() => hasRecords && emptyDatabase(folder)),
  };
}

export async function emptyDatabase(folder: string) {
  rmSync(join(folder, 'postgres'), { recursive: true });
  await seedPostgres(join(folder, 'postgres'));
}
