import { expect, it } from 'vitest';
import { Facts, FIELDS, RANK } from '../../libs/rete/src/network/facts.js';

it('renumbers more different ranks than a Set can hold', () => {
  const rows = 2 ** 24 + 2;
  const facts = new Facts();
  facts.reserve(rows);
  for (let row = 1; row < rows; row++) facts.fields[row * FIELDS + RANK] = row * 3;
  facts.compactRanks();
  expect([facts.rank(1), facts.rank(rows - 1), facts.topRank]).toEqual([1, rows - 1, rows - 1]);
});
