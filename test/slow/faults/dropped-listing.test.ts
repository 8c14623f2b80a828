import { jetstreamManager } from '@nats-io/jetstream';
import { describe, expect, it, onTestFinished } from 'vitest';
import { TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { plainClient } from '../../support/nats-client.js';
import { activities, ingest, record } from '../../support/records.js';
import { waitFor } from '../../support/wait.js';
import { emptyDatabase } from './set-up.js';
import { compact } from './tasks.js';

const env = { COROLLARY_RETENTION: '1', COROLLARY_IDEMPOTENCY_WINDOW: '1' };

async function startTrimming(options = {}) {
  const deployment = await deploy({ proxied: true, env, ...options });
  onTestFinished(() => deployment.destroy());
  const services = await deployment.startServices();
  const nats = await plainClient(deployment.natsServers, deployment.natsOptions);
  onTestFinished(() => nats.connection.close());
  const { streams } = await jetstreamManager(nats.connection);
  const dataset = await TestDataset.create(services.ingest.url);
  const { network } = deployment;

  /** Each sweep goes through the uploads before it comes to the snapshots and archives. */
  const sweepBegins = async () => {
    for (const bucket of ['OBJECTS', 'UPLOADS']) {
      const trap = network.watchFor([services.reasoner], new RegExp(`\\$O\\.COROLLARY_${bucket}_`));
      await Promise.race([trap.sprung, waitFor(() => trap.hasSprung)]);
    }
  };

  return {
    deployment,
    dataset,
    /** Leaves all that was written so far in the snapshots and archives alone. */
    async trim() {
      const { revision } = await waitFor(() => dataset.add(''));
      await compact(dataset);
      await waitFor(
        async () => (await streams.info(`COROLLARY_LOG_${dataset.name}`)).state.first_seq >= revision,
      );
    },
    /** Drops the connection in the request, in one object's entry, and in the list, be that deliveries or subjects. */
    async dropWhileListing() {
      const metadata = `\\$O\\.COROLLARY_OBJECTS_${dataset.name}\\.M\\.`;
      for (const start of ['', '"subject":"', '(MSG |"subjects":\\{")']) {
        await sweepBegins();
        const trap = network.dropAfter([services.reasoner], new RegExp(start + metadata));
        await waitFor(() => trap.hasSprung);
      }
      await sweepBegins();
    },
  };
}

describe('a connection that drops while the retention sweep lists a bucket', () => {
  it('costs no snapshot', async () => {
    const { deployment, dataset, trim, dropWhileListing } = await startTrimming();
    await dataset.add(':a :p :b .');
    await trim();
    const before = await dataset.dump();

    await dropWhileListing();
    await deployment.restart();
    expect(await dataset.dump()).toEqual(before);
    expect((await dataset.add(':a :p :c .')).asserted.added).toBe(1);
  });

  it('costs no archive of records', async () => {
    const { deployment, dataset, trim, dropWhileListing } = await startTrimming({ database: true });
    for (const name of ['first', 'second']) await ingest(dataset, [record('item', { name })]);
    await trim();
    const before = await activities(dataset);
    expect(before).toHaveLength(2);

    await dropWhileListing();
    // New snapshots and an empty database leave the archives as the one thing that can be missed.
    await trim();
    await deployment.restart(() => emptyDatabase(deployment.folder));
    expect(await activities(dataset)).toEqual(before);
  });
});
