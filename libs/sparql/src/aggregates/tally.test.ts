import { describe, expect, it } from 'vitest';
import { XSD } from '#rdf';
import type { Aggregate } from '../algebra.js';
import { Tally } from './tally.js';

const typed = (type: string, ...values: string[]): string[] =>
  values.map((value) => `"${value}"^^<${XSD}${type}>`);

function tallyOf(name: Aggregate['name'], terms: readonly (string | undefined)[], distinct = false): Tally {
  const tally = new Tally({ name, distinct, variable: '?result' });
  for (const term of terms) tally.add(term, 1);
  return tally;
}

describe('a tally', () => {
  it.each([
    [typed('double', '1e100', '1', '-1e100'), typed('double', '1.0E0')],
    [typed('double', '1.7e308', '1.7e308', '-1.7e308'), typed('double', '1.7E308')],
    [typed('double', '5e-324', '5e-324'), typed('double', '1.0E-323')],
    [typed('double', '-0', '-0'), typed('double', '-0.0E0')],
    [typed('double', 'INF', '1', '-INF'), typed('double', 'NaN')],
    [[...typed('float', '0.5'), ...typed('decimal', '0.25'), ...typed('int', '1')], typed('float', '1.75E0')],
    [typed('dayTimeDuration', 'PT12H', 'P1D'), typed('dayTimeDuration', 'P1DT12H')],
    [[...typed('dayTimeDuration', 'P1D'), ...typed('yearMonthDuration', 'P1M')], typed('duration', 'P1M1D')],
    [[...typed('dayTimeDuration', 'P1D'), ...typed('integer', '1')], [undefined]],
  ])('sums %j exactly, in either order', (terms, [sum]) => {
    expect(tallyOf('sum', terms).result()).toBe(sum);
    expect(tallyOf('sum', terms.toReversed()).result()).toBe(sum);
  });

  const values = [
    ...typed('integer', ...Array.from({ length: 40 }, (_, index) => String((index * 17) % 23))),
    ...typed('decimal', '0.1', '22.0'),
    ...typed('double', '0.1', '1e30', 'INF'),
    '"text"',
    undefined,
  ];

  it.each(['count', 'sum', 'avg', 'min', 'max', 'sample', 'group_concat'] as const)(
    'leaves no trace in %s of a value that was removed',
    (name) => {
      for (const distinct of [false, true]) {
        const tally = tallyOf(name, values, distinct);
        const left = [...values];
        while (left.length > 0) {
          tally.add(left.splice(left.length > 40 ? -1 : 31 % left.length, 1)[0], -1);
          expect(tally.result()).toBe(tallyOf(name, left.toReversed(), distinct).result());
          if (name === 'max' && left.length > 0 && left.length <= 40)
            expect(tally.result()).toBe(
              left.toSorted((a, b) => parseInt(a!.slice(1)) - parseInt(b!.slice(1))).at(-1),
            );
        }
      }
    },
  );
});
