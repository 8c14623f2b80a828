import { describe, expect, it } from 'vitest';
import { abridgeWarnings, asciiJson, Warnings } from './warnings.js';

describe('Warnings', () => {
  it('counts like ones together, at the place of the first', () => {
    const warnings = new Warnings();
    expect(warnings.list()).toBeUndefined();
    for (const line of [4, 5, 6]) warnings.add({ code: 'a', detail: 'Odd.', line });
    expect(warnings.list()).toEqual([{ code: 'a', detail: 'Line 4: Odd. (3 times)', line: 4, count: 3 }]);
  });

  it('lets no flood hide another kind, and loses no count, in any room', () => {
    const warnings = new Warnings();
    for (let index = 0; index < 5000; index++)
      warnings.add({ code: 'a', detail: `${index} ${'語'.repeat(90)}` });
    warnings.add({ code: 'b', detail: 'Rare.' });
    expect(warnings.list()).toHaveLength(20);
    const abridged = abridgeWarnings(warnings.list(), 3000);
    expect(asciiJson(abridged)).toMatch(/^[ -~]{1000,3000}$/);
    for (const list of [warnings.list(), abridged]) {
      expect(list.at(-1)).toEqual({ code: 'b', detail: 'Rare.' });
      expect(list.reduce((sum, { count = 1 }) => sum + count, 0)).toBe(5001);
    }
  });
});
