import { call, type TestDataset } from '../../support/dataset.js';
import { waitFor } from '../../support/wait.js';

export const startTask = ({ server, name }: TestDataset, kind: 'compact' | 'backup') =>
  call(`${server}/$/${kind}/${name}`, { method: 'POST', signal: AbortSignal.timeout(10_000) });

/** Resolves once both snapshots have passed every write so far. */
export function compact(dataset: TestDataset) {
  return waitFor(async () => {
    const task = (await startTask(dataset, 'compact')).headers.get('location');
    if (!task) return false;
    await waitFor(async () => (await call(task)).json.finished);
    return (await call(task)).json.success;
  });
}
