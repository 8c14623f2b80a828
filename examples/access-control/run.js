import { readFile } from 'node:fs/promises';
import { connectServer } from 'corollary/client';
import { withMesh } from '../mesh.js';
import { tellStory } from './dist/story.js';

const read = (name) => readFile(new URL(name, import.meta.url));

await withMesh(async ({ url, natsUrl, token }) => {
  const server = connectServer(url, { token });
  // A consumer's position outlives its dataset, so each run has a name of its own.
  const dataset = await server.create(`access-control-${Date.now()}`);
  try {
    await dataset.putRules('access', await read('access.rules'));
    await dataset.load(await read('organisation.ttl'));
    await tellStory({ dataset: dataset.name, url, token, nats: natsUrl });
  } finally {
    await server.delete(dataset.name);
  }
});
