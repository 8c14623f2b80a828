import { join } from 'node:path';
import { it, onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/command.js';
import { deploy } from '../../support/deployment.js';
import { cutFileFaults, fullDiskFault, mountSmallDisk } from './disk-faults.js';
import { jobFaults } from './job-faults.js';
import { linkFaults } from './link-faults.js';
import { processFaults } from './process-faults.js';
import { BUSY_HOUSEKEEPING } from './run.js';
import { setUpOf } from './set-up.js';
import { survive, TIMEOUT } from './suite.js';

it('loses, repeats and misreads nothing under faults, on one NATS server', { timeout: TIMEOUT }, async () => {
  const folder = scratchFolder();
  const unmount = mountSmallDisk(join(folder, 'nats-0'));
  if (!unmount) console.info('The full disk is skipped, since a tmpfs can not be mounted here.');
  let deployment = undefined;
  onTestFinished(async () => {
    await Promise.all(deployment?.members.map((member) => member.stop()) ?? []);
    unmount?.();
    await deployment?.destroy();
  });
  deployment = await deploy({ proxied: true, database: true, env: BUSY_HOUSEKEEPING, folder });
  const sides = [await deployment.startServices()];
  await survive('One server', setUpOf(deployment, sides), {
    ...processFaults(deployment),
    ...linkFaults(deployment, sides),
    ...jobFaults(deployment, sides),
    ...cutFileFaults(deployment, sides),
    ...(unmount && fullDiskFault(deployment)),
  });
});
