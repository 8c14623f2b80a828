import { fileURLToPath } from 'node:url';
import { CorollaryContainer } from 'corollary/testcontainers';
import { expect, it, onTestFinished } from 'vitest';
import { ANCESTOR_RULES, expand, PREFIXES, TestDataset } from '../support/dataset.js';
import { plainClient } from '../support/nats-client.js';
import { IMAGES } from './containers.js';

class ReadOnlyContainer extends CorollaryContainer {
  constructor(image) {
    super(image);
    this.hostConfig.ReadonlyRootfs = true;
    this.withTmpFs({ '/data': 'rw,mode=1777' });
  }
}

it('CorollaryContainer starts the all-in-one image with datasets, on a read-only root and not as root', async () => {
  const files = [fileURLToPath(new URL('../../examples/family/family.ttl', import.meta.url))];
  const container = await new ReadOnlyContainer(IMAGES.corollary)
    .withDataset('family', { rules: { family: ANCESTOR_RULES }, files })
    .withDataset('crew', {
      settings: { regime: 'rdfs' },
      data: `${PREFIXES} :Pilot rdfs:subClassOf :Crew . :ada a :Pilot .`,
    })
    .start();
  onTestFinished(() => container.stop());

  expect(await new TestDataset(container.getUrl(), 'crew').ask(':ada a :Crew')).toBe(true);
  const family = new TestDataset(container.getUrl(), 'family', {
    authorization: `Bearer ${container.getToken()}`,
  });
  expect(family.url).toBe(container.getDatasetUrl('family'));

  const { servers, token } = container.getNatsConnectionOptions();
  await expect(plainClient(servers)).rejects.toThrow(/Authorization/);
  const nats = await plainClient(servers, { token });
  await nats.publish('corollary.write.family', expand('A :Athena :parent :Zeus .'));
  await nats.connection.close();
  await family.add('');
  expect(await family.ask(':Athena :ancestor :Gaia')).toBe(true);

  expect((await container.exec(['id', '-u'])).stdout.trim()).toBe('10001');
  expect((await container.exec(['ls', '/app/node_modules'])).stdout.split('\n')).not.toEqual(
    expect.arrayContaining([expect.stringMatching(/^(vitest|typescript|prisma|eslint)$/)]),
  );
  expect((await container.exec(['ls', '/usr/local/bin/nats-server'])).exitCode).toBe(0);
});
