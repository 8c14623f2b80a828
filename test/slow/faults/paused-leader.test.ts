import { describe, expect, it, onTestFinished } from 'vitest';
import { deploy } from '../../support/deployment.js';
import { waitFor } from '../../support/wait.js';
import { checkHistory } from './checker.js';
import { seededRandom } from './random.js';
import { Run } from './run.js';
import { setUpOf } from './set-up.js';

describe('a paused leader that wakes after another has taken over', () => {
  async function pauseLeader(reasonerEnv) {
    const deployment = await deploy();
    onTestFinished(() => deployment.destroy());
    const services = await deployment.startServices(reasonerEnv);
    const reasoners = [services.reasoner, await deployment.start('reasoner', reasonerEnv)];
    let leader;
    // With a publish in flight it would wake to a timeout, and give up before it met the fence.
    const pauseWhileIdle = async (dataset) => {
      await dataset.send('GET', '/validate');
      leader = await waitFor(() => reasoners.find(({ log }) => log.includes(`Leading ${dataset.name}`)));
      leader.signal('SIGSTOP');
    };
    const run = await new Run(setUpOf(deployment, [services])).start(seededRandom(1), pauseWhileIdle);
    leader.signal('SIGCONT');
    await waitFor(() => leader.log.includes(`Recovering ${run.dataset.name}`));
    return run;
  }

  it('can not commit', async () => {
    const run = await pauseLeader({});
    await run.progress();
    await run.drain();
    expect(checkHistory(run.history)).toEqual([]);
  });

  it('does commit with fencing switched off, and the checker says so', async () => {
    const run = await pauseLeader({
      NODE_OPTIONS: `--import ${new URL('without-fencing.js', import.meta.url)}`,
    });
    await expect
      .poll(() => checkHistory(run.history), { timeout: 30_000 })
      .toContainEqual(expect.stringContaining('Not one outcome for each write'));
  });
});
