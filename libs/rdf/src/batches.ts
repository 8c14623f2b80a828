import { setImmediate as nextTurn } from 'node:timers/promises';

const BATCH_SIZE = 2048;

/** Groups items for a writer, and gives other work a turn between batches. */
export async function* inBatches<T>(items: Iterable<T>): AsyncGenerator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
    await nextTurn();
  }
  yield batch;
}
