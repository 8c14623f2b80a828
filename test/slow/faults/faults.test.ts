// COROLLARY_TEST_FAULTS sets how many faults each set-up gets, and COROLLARY_TEST_SEED which ones.
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ANCESTOR_RULES, TestDataset } from '../../support/dataset.js';
import { deploy } from '../../support/deployment.js';
import { startMesh } from '../../support/mesh.js';
import { plainClient } from '../../support/nats-client.js';
import { waitFor } from '../../support/wait.js';
import { check } from './checker.js';
import { stallReport } from './stall-report.js';
import { seededRandom, Workload } from './workload.js';

const FAULTS = Number(process.env.COROLLARY_TEST_FAULTS ?? 5);
const SEED = Number(process.env.COROLLARY_TEST_SEED ?? 1);
const TIMEOUT = 300_000 + FAULTS * 30_000;
/** Some outlast a lease and a NATS election, and some do not. */
const OUTAGES_MS = [100, 1000, 3000, 7000];
/** Small enough that snapshots are taken, and recovered from, all through a run. */
const env = { COROLLARY_SNAPSHOT_AFTER: '500KB' };

const logsOf = ({ members }) => Object.fromEntries(members.map(({ name, log }) => [name, log]));

async function startWorkload(ingestUrls, { natsServers, natsOptions }, logs, beforeLoad = undefined) {
  const dataset = await waitFor(() => TestDataset.create(ingestUrls[0]));
  await dataset.putRules(ANCESTOR_RULES);
  await beforeLoad?.(dataset);
  const nats = await plainClient(natsServers, natsOptions);
  const workload = new Workload(dataset.name, ingestUrls, nats, SEED).start();
  onTestFinished(async () => {
    await workload.stop();
    await nats.connection.close();
  });
  const faults = [];
  const progress = async () => {
    const target = workload.answered + 5;
    await waitFor(() => workload.answered >= target, 120_000).catch(async () => {
      throw new Error(await stallReport(faults, workload, nats, logs()));
    });
  };
  const finish = async (readUrls) => {
    await progress();
    await workload.stopPublishing();
    await waitFor(() => dataset.add(''));
    return check(workload, dataset.name, nats, readUrls);
  };
  await progress();
  return { workload, faults, progress, finish, name: dataset.name };
}

/** Every target is both killed and paused before any is again. */
async function inflict(targets, { workload, faults, progress, finish }, readUrls) {
  const random = seededRandom(SEED);
  let deck = [];
  for (let count = 0; count < FAULTS; count++) {
    if (deck.length === 0)
      deck = targets.flatMap((target) => [
        { target, kind: 'kill' },
        { target, kind: 'pause' },
      ]);
    const [{ target, kind }] = deck.splice(random.below(deck.length), 1);
    faults.push(`${new Date().toISOString()} ${kind} ${target.name}`);
    await target[kind](() => delay(random.pick(OUTAGES_MS)));
    await progress();
  }
  const { findings, writes } = await finish(readUrls);
  console.info(
    `${FAULTS} faults, ${writes} writes, ${workload.reads} strong reads, ${workload.consumed.length} events consumed.`,
  );
  expect(findings).toEqual([]);
  expect(workload.reads).toBeGreaterThan(FAULTS);
}

describe('under kills and pauses, nothing is lost, repeated or stale', () => {
  it('on the embedded set-up', { timeout: TIMEOUT }, async () => {
    const mesh = await startMesh({ env });
    onTestFinished(() => mesh.destroy());
    const targets = ['reasoner', 'query', 'ingest', 'nats'].map((name) => ({
      name,
      async kill() {
        const pid = mesh.pids()[name];
        mesh.kill(name);
        await waitFor(() => (mesh.pids()[name] ?? pid) !== pid);
      },
      async pause(outage) {
        mesh.kill(name, 'SIGSTOP');
        await outage();
        mesh.kill(name, 'SIGCONT');
      },
    }));
    const natsOptions = { maxReconnectAttempts: -1, reconnectTimeWait: 200 };
    const logs = () => ({ serve: mesh.log() });
    const run = await startWorkload([mesh.url], { natsServers: mesh.natsUrl, natsOptions }, logs);
    await inflict(targets, run, [mesh.url]);
  });

  it(
    'on a three-node cluster with TLS and credentials, and two of each service',
    { timeout: TIMEOUT },
    async () => {
      const cluster = await deploy({ nodes: 3, secure: true, env });
      onTestFinished(() => cluster.destroy());
      const sides = [await cluster.startServices(), await cluster.startServices()];
      const targets = cluster.members.map((member) => ({
        name: member.name,
        async kill(outage) {
          await member.stop();
          await outage();
          await member.start();
        },
        async pause(outage) {
          member.signal('SIGSTOP');
          await outage();
          member.signal('SIGCONT');
        },
      }));
      const run = await startWorkload(
        sides.map(({ ingest }) => ingest.url),
        cluster,
        () => logsOf(cluster),
      );
      await inflict(
        targets,
        run,
        sides.map(({ query }) => query.url),
      );
    },
  );
});

describe('a paused leader that wakes after another has taken over', () => {
  async function pauseLeader(reasonerEnv) {
    const deployment = await deploy();
    onTestFinished(() => deployment.destroy());
    const { ingest, query, reasoner } = await deployment.startServices(reasonerEnv);
    const reasoners = [reasoner, await deployment.start('reasoner', reasonerEnv)];
    let leader;
    // With a publish in flight it would wake to a timeout, and give up before it met the fence.
    const pauseWhileIdle = async (dataset) => {
      await dataset.send('GET', '/validate');
      leader = await waitFor(() => reasoners.find(({ log }) => log.includes(`Leading ${dataset.name}`)));
      leader.signal('SIGSTOP');
    };
    const run = await startWorkload([ingest.url], deployment, () => logsOf(deployment), pauseWhileIdle);
    leader.signal('SIGCONT');
    await waitFor(() => leader.log.includes(`Recovering ${run.name}`));
    return (await run.finish([query.url])).findings;
  }

  it('can not commit', async () => {
    expect(await pauseLeader({})).toEqual([]);
  });

  it('does commit with fencing switched off, and the checker says so', async () => {
    const findings = await pauseLeader({
      NODE_OPTIONS: `--import ${new URL('without-fencing.js', import.meta.url)}`,
    });
    expect(findings).toContainEqual(expect.stringContaining('Not one outcome for each write'));
  });
});
