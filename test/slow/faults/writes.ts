// The writes that a workload sends. Each says what it does, for the checker, beside the bytes that do it.
import { expand } from '../../support/dataset.js';
import { record } from '../../support/records.js';

export const BASE_URL = 'http://example.org/records';
export const RECORD_IDS = ['item/0', 'item/1', 'item/2'];
const NODES = 6;
/** Too large for one message, as a write and as a commit. */
export const LARGE_TRIPLE = expand(`:bulk :text "${'x'.repeat(1_100_000)}" .`);

/** Each patch leaves a new blank node as its mark, so one that is applied twice leaves two. */
export function patch(id: string, { deletes = [], adds = [], isMalformed = false } = {}) {
  const add = `${adds.join('\n')}\n${expand(`[] :markOf "${id}" .`)}${isMalformed ? ' oops' : ''}`;
  return {
    id,
    deletes,
    adds,
    isMalformed,
    path: '/patch',
    body: JSON.stringify({ delete: deletes.join('\n'), add }),
  };
}

export function randomPatch(id: string, random) {
  const edge = () => expand(`:n${random.below(NODES)} :parent :n${random.below(NODES)} .`);
  return patch(id, {
    deletes: [edge(), edge(), edge(), edge()],
    adds: [edge()],
    isMalformed: random.below(20) === 0,
  });
}

export function randomRecord(id: string, random) {
  const recordId = random.pick(RECORD_IDS);
  return {
    id,
    recordId,
    isMalformed: false,
    path: '/ingest',
    body: JSON.stringify(record(recordId, { from: id })),
  };
}
