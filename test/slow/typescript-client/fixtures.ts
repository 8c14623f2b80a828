import { connect, namespace, quad } from '#client';
import { afterAll, beforeAll, test } from 'vitest';
import { connectNats } from '../../../libs/client/src/nats/index.js';
import { datasetFixture, EX } from '../../support/dataset.js';
import { startMesh, type Mesh } from '../../support/mesh.js';

export const ex = namespace(EX);
export const fact = (value) => quad(ex.a, ex.p, value);
export const added = ({ asserted }) => asserted.added.map(({ object }) => object.value).join();

export let mesh: Mesh;
beforeAll(async () => {
  mesh = await startMesh();
});
afterAll(() => mesh.destroy());

export const it = test.extend(datasetFixture(() => mesh.url)).extend({
  shop: ({ dataset }, use) => use(connect(dataset.url)),
  // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern to find what a fixture needs
  nats: async ({}, use) => {
    const nats = await connectNats(mesh.natsUrl);
    await use(nats);
    await nats.close();
  },
});
