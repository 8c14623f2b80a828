import { expect, it } from 'vitest';
import { afterDelta } from './answers.js';

it('takes one of several equal rows for each removal, and puts new rows first', () => {
  const rows = [
    ['a', ''],
    ['', 'a'],
    ['a', ''],
    ['a', ''],
  ];
  expect(
    afterDelta(rows, {
      added: [['b', '']],
      removed: [
        ['a', ''],
        ['a', ''],
      ],
    }),
  ).toEqual([
    ['b', ''],
    ['', 'a'],
    ['a', ''],
  ]);
});
