import { it, onTestFinished } from 'vitest';
import { deploy } from '../../support/deployment.js';
import { jobFaults } from './job-faults.js';
import { linkFaults } from './link-faults.js';
import { processFaults } from './process-faults.js';
import { BUSY_HOUSEKEEPING } from './run.js';
import { setUpOf } from './set-up.js';
import { survive, TIMEOUT } from './suite.js';

it(
  'loses, repeats and misreads nothing under faults, on three servers with TLS and two of each service',
  { timeout: TIMEOUT },
  async () => {
    const cluster = await deploy({
      nodes: 3,
      secure: true,
      proxied: true,
      database: true,
      env: BUSY_HOUSEKEEPING,
    });
    onTestFinished(() => cluster.destroy());
    const sides = await Promise.all([cluster.startServices(), cluster.startServices()]);
    await survive('Cluster', setUpOf(cluster, sides), {
      ...processFaults(cluster),
      ...linkFaults(cluster, sides),
      ...jobFaults(cluster, sides),
    });
  },
);
