import { it, onTestFinished } from 'vitest';
import { startMesh } from '../../support/mesh.js';
import { waitFor } from '../../support/wait.js';
import { BUSY_HOUSEKEEPING } from './run.js';
import { survive, TIMEOUT } from './suite.js';

it(
  'loses, repeats and misreads nothing under faults, with `corollary serve`',
  { timeout: TIMEOUT },
  async () => {
    let mesh = await startMesh({ env: BUSY_HOUSEKEEPING });
    onTestFinished(() => mesh.destroy());
    const setUp = {
      ingestUrls: [mesh.url],
      natsServers: [mesh.natsUrl],
      natsOptions: { maxReconnectAttempts: -1, reconnectTimeWait: 200 },
      hasRecords: true,
      logs: () => ({ serve: mesh.log() }),
      async restart() {
        await mesh.stop();
        mesh = await startMesh({ data: mesh.data, env: BUSY_HOUSEKEEPING });
        setUp.ingestUrls = [mesh.url];
      },
    };
    const kill =
      (names) =>
      async ({ random, note }) => {
        const name = random.pick(names);
        note(name);
        const pid = mesh.pids()[name];
        mesh.kill(name);
        await waitFor(() => (mesh.pids()[name] ?? pid) !== pid);
      };
    const pause =
      (names) =>
      async ({ random, outage, note }) => {
        const name = random.pick(names);
        note(name);
        mesh.kill(name, 'SIGSTOP');
        await outage();
        mesh.kill(name, 'SIGCONT');
      };
    const services = ['reasoner', 'query', 'ingest', 'postgres'];
    await survive('Embedded', setUp, {
      'kill-service': kill(services),
      'kill-server': kill(['nats']),
      'pause-service': pause(services),
      'pause-server': pause(['nats']),
    });
  },
);
