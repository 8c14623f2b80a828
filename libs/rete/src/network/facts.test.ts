import { expect, it } from 'vitest';
import { Facts, FIELDS, RANK } from './facts.js';

it('renumbers ranks without changing their order', () => {
  const facts = new Facts();
  [2 ** 30, 7, 0, 7, 1000].forEach((rank, index) => (facts.fields[(index + 1) * FIELDS + RANK] = rank));
  facts.compactRanks();
  expect([1, 2, 3, 4, 5].map((row) => facts.rank(row))).toEqual([3, 1, 0, 1, 2]);
  expect(facts.topRank).toBe(3);
});
