import { inject, test } from 'vitest';
import { datasetFixture } from './dataset.js';
import { plainClient } from './nats-client.js';

export const mesh = inject('mesh');

/** A test on the shared mesh, which can ask for a fresh `dataset` and a plain `nats` client. */
export const it = test.extend({
  ...datasetFixture(() => mesh.url),
  // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern to find what a fixture needs
  nats: async ({}, use) => {
    const client = await plainClient(mesh.natsUrl, mesh.natsOptions);
    await use(client);
    await client.connection.close();
  },
});
