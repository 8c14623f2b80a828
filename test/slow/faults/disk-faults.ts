// What can happen to the files of a lone NATS server.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compact } from './tasks.js';

const DISK_BYTES = 128 * 2 ** 20;

/** Puts a small disk in memory at the folder. Returns what takes it away, or nothing where mounting is not allowed. */
export function mountSmallDisk(folder: string) {
  mkdirSync(folder, { recursive: true });
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_BYTES}`, 'tmpfs', folder]).status !== 0) return;
  return () => void spawnSync('umount', ['--lazy', folder]);
}

/** Only for a server that keeps its files on a small disk. */
export function fullDiskFault({ nats: [server], folder }) {
  const ballast = join(folder, server.name, 'ballast');
  return {
    async 'full-disk'({ run, outage }) {
      const logged = server.log.length;
      try {
        writeFileSync(ballast, Buffer.alloc(DISK_BYTES));
      } catch (error) {
        if (error.code !== 'ENOSPC') throw error;
      }
      await run.until('NATS finds the disk full', () => server.log.includes('no space left', logged));
      await outage();
      // This is the way out that the manual gives.
      rmSync(ballast);
      await server.stop();
      await server.start();
    },
  };
}

export function cutFileFaults({ nats: [server], folder }, sides) {
  function lastBlockOf(stream: string) {
    const blocks = join(folder, server.name, 'jetstream/$G/streams', stream, 'msgs');
    return readdirSync(blocks)
      .filter((name) => name.endsWith('.blk'))
      .sort((left, right) => parseInt(left) - parseInt(right))
      .map((name) => join(blocks, name))
      .findLast((path) => statSync(path).size > 0);
  }

  async function cutOff({ random, note }, stream: string) {
    const services = random.pick([[], sides.flatMap(Object.values)]);
    const signal = random.pick(['SIGKILL', 'SIGTERM']);
    await Promise.all([...services.map((service) => service.stop()), server.stop(signal)]);
    const block = lastBlockOf(stream);
    const { size } = statSync(block);
    // Most of a block is trimmed already, so an even spread would seldom leave any message.
    const kept = size - 1 - random.below(Math.min(size, random.pick([size, 100_000, 5000])));
    truncateSync(block, kept);
    note(
      `from ${size} to ${kept} bytes after ${signal}, with the services ${services.length > 0 ? 'stopped' : 'running'}`,
    );
    await server.start();
    // A service may stay unready until the repair.
    for (const service of services) service.spawn();
  }

  async function repair({ run, note }, revision: number) {
    const { dataset, recorder } = run;
    const { last_seq: last } = await run.until('the log opens', () => recorder.stateOf(run.logStream));
    if (await recorder.message(run.logStream, { seq: revision })) return note('which cost no outcome');
    const survivor = await recorder.message(run.logStream, {
      last_by_subj: `corollary.commit.${dataset.name}`,
    });
    note(`back from revision ${revision} to ${last}`);
    await run.until('the dataset is refused as damaged', async () => {
      // A replica that has every commit in memory still answers queries, and rightly.
      const { json } = await dataset.call('/status', { signal: AbortSignal.timeout(5000) });
      return json.code === 'damaged-dataset';
    });
    const { json } = await run.until('the repair succeeds', () => dataset.send('POST', '/$/repair'));
    note(`repaired with ${JSON.stringify(json)}`);
    run.logCuts.push({
      kept: survivor?.seq ?? 0,
      after: revision,
      until: json.revision,
      hasLosses: json.lost.some((loss) => !loss.startsWith('The change feed')),
    });
  }

  return {
    async 'cut-off-writes'(context) {
      const { run } = context;
      // A write that is cut off before it has an outcome is gone, whatever the mesh does.
      run.writeCuts.push(await run.drain());
      await cutOff(context, run.writeStream);
      run.workload.resumeWrites();
      await run.progress();
      // Until snapshots have passed these writes, a cut log would lose their only other copy.
      await compact(run.dataset);
    },

    async 'cut-off-log'(context) {
      const { run } = context;
      const revision = await run.drain();
      await run.until('the leader notes how far the log has come', async () => {
        const subject = `$KV.COROLLARY_CATALOG.of.${run.datasetId}.mark`;
        return (
          (await run.recorder.message('KV_COROLLARY_CATALOG', { last_by_subj: subject }))?.json().sequence >=
          revision
        );
      });
      await cutOff(context, run.logStream);
      await repair(context, revision);
      run.workload.resumeWrites();
    },
  };
}
