import { describe, expect, it } from 'vitest';
import { mendHistory } from './mended-history.js';

const version = (id, checksum, second, name = `${id}-${checksum}`) => ({
  action: 'Update',
  id,
  version: name,
  checksum,
  time: `2026-01-01T00:00:0${second}.000Z`,
  types: [],
});

function mended(salvaged, redone, held) {
  const { events, patched } = mendHistory(
    salvaged,
    redone,
    new Map(held.map((record) => [record.id, record])),
    {},
  );
  return {
    patched,
    versions: events.slice(2).map(({ action, id, version }) => (action === 'Delete' ? `-${id}` : version)),
  };
}

describe('a mended history', () => {
  it('puts a version that only the snapshot has at its time, and before all that were redone', () => {
    // A redone version has the time of its write, which may be before an earlier write was decided.
    const [a1, b1, c1, d1] = [version('a', 1, 1), version('b', 1, 2), version('c', 1, 5), version('d', 1, 4)];
    const e1 = version('e', 1, 3);
    expect(mended([a1, e1], [d1], [c1, b1, a1, d1, e1])).toEqual({
      patched: 2,
      versions: ['a-1', 'b-1', 'e-1', 'c-1', 'd-1'],
    });
  });

  it("keeps the snapshot's name for a version that was made again", () => {
    expect(mended([version('a', 1, 1, 'again')], [], [version('a', 1, 1, 'first')])).toEqual({
      patched: 0,
      versions: ['first'],
    });
  });

  it('deletes what the dataset no longer holds, and forgets what a restore replaced', () => {
    const salvaged = [version('old', 1, 1), { action: 'Reset' }, version('a', 1, 2)];
    expect(mended(salvaged, [], [])).toEqual({ patched: 1, versions: ['a-1', '-a'] });
  });
});
