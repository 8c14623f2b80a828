// The other fault tests prove nothing if traffic can pass the proxies by.
import { expect, it, onTestFinished } from 'vitest';
import { TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { plainClient } from '../../support/nats-client.js';
import { waitFor } from '../../support/wait.js';

it('cuts, heals and drops the connections of a cluster with TLS', async () => {
  const cluster = await deploy({ nodes: 3, secure: true, proxied: true });
  onTestFinished(() => cluster.destroy());
  const { nats, network } = cluster;
  const { ingest, query } = await cluster.startServices();
  const dataset = await waitFor(() => TestDataset.create(ingest.url));

  const trap = network.dropAfter([ingest], /a needle/, 3);
  await waitFor(() => dataset.add(':a :p "a needle" .'));
  expect(trap.hasSprung).toBe(true);

  const clients = await Promise.all(cluster.natsServers.map((url) => plainClient(url, cluster.natsOptions)));
  onTestFinished(() => Promise.all(clients.map(({ connection }) => connection.close())));
  for (const [index, { connection }] of clients.entries())
    connection.subscribe(`echo.${index}`, { callback: (_, message) => void message.respond() });
  const reaches = (from, to) =>
    clients[from].connection.request(`echo.${to}`, '', { timeout: 3000 }).then(
      () => true,
      () => false,
    );

  for (const manner of ['silent', 'reset']) {
    network.cutLink(nats[0], nats[1], manner);
    network.cutService(query, manner);
    await waitFor(async () => !(await query.isReady()));
    // With this, the servers would hear of each other anew.
    await nats[2].stop();
    await nats[2].start();
    await waitFor(async () => (await reaches(0, 2)) && reaches(1, 2));
    expect([await reaches(0, 1), await query.isReady()]).toEqual([false, false]);
    network.heal();
    await waitFor(async () => (await reaches(0, 1)) && query.isReady());
  }
});
