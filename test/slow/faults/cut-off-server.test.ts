import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { waitFor } from '../../support/wait.js';

describe('a service whose server is cut off from the others', () => {
  const SERVICES = ['ingest', 'reasoner', 'query', 'ontology'];
  const OUTAGE_MS = 5000;

  it.each([
    ['that server only', 1, 'reset'],
    ['all three', 3, 'silent'],
  ])('moves or turns unready within 30 s, given the URL of %s', async (_, urls, manner) => {
    const cluster = await deploy({ nodes: 3, proxied: true, database: true });
    onTestFinished(() => cluster.destroy());
    const { nats, network } = cluster;
    const services = await Promise.all(SERVICES.map((name) => cluster.launch(name, {}, nats.slice(0, urls))));
    const isOnFirstServer = (service) => network.serverOf(service) === nats[0].name;
    const allReady = () => Promise.all(services.map(({ isReady }) => waitFor(isReady)));
    for (const service of services)
      for (const other of nats.slice(1)) network.cutLink(service, other, 'reset');
    await allReady();
    network.heal();
    expect(services.every(isOnFirstServer)).toBe(true);

    const stranded = async () => {
      const states = await Promise.all(
        services.map(async (service) => isOnFirstServer(service) && service.isReady()),
      );
      return services.filter((_, index) => states[index]).map(({ name }) => name);
    };
    network.cutServer(nats[0], manner);
    await expect.poll(stranded, { timeout: 30_000, interval: 200 }).toEqual([]);
    // One that has nowhere to go must not take a new connection to the same server for a cure.
    for (const end = Date.now() + OUTAGE_MS; urls === 1 && Date.now() < end; await delay(100))
      expect(await stranded()).toEqual([]);

    network.heal();
    await allReady();
    const dataset = await waitFor(() => TestDataset.create(services[0].url));
    await waitFor(() => dataset.add(':a :p :b .'));
  });
});
