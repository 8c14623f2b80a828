// Gives the end-to-end suite a mesh of containers in place of the one that `corollary serve` runs.
import { execFileSync } from 'node:child_process';
import { loadExample } from '../../apps/cli/src/serve/example.js';
import { startProxy } from '../support/proxy.js';
import { projectRoot } from '../support/shared-data.js';
import { IMAGES, startContainers, urlOf } from './containers.js';

const TOKEN = 'for-the-suite';

export default async function setup(project) {
  if (!process.env.COROLLARY_IMAGE)
    execFileSync('docker', ['build', '--tag', IMAGES.corollary, projectRoot], { stdio: 'inherit' });
  const containers = await startContainers(TOKEN);
  // A container listens beyond loopback, so it needs a token, which the suite's requests lack.
  const proxy = await startProxy(() => urlOf(containers.ingest), { authorization: `Bearer ${TOKEN}` });
  const { url } = proxy;
  await loadExample(url, TOKEN);
  const { servers: natsUrl, ...natsOptions } = containers.nats.getConnectionOptions();
  project.provide('mesh', { url, natsUrl, natsOptions, reasonerId: containers.reasoner.getId() });
  return async () => {
    proxy.close();
    await containers.stop();
  };
}
