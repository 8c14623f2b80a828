import fc from 'fast-check';
import { expect, it } from 'vitest';
import { prefixes } from '../testing/stores.js';
import { readUpdate } from './parse-update.js';
import { readPlainUpdate } from './plain-update.js';
import { Source } from './source.js';

const mostly = (usual: string[], odd: string[]) =>
  fc.oneof({ arbitrary: fc.constantFrom(...usual), weight: 40 }, fc.constantFrom(...odd));
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const listed = (item: fc.Arbitrary<string>, separator: fc.Arbitrary<string>) =>
  fc
    .array(fc.tuple(separator, item), { minLength: 1, maxLength: 2 })
    .map((pairs) => pairs.flat().slice(1).join(''));

const space = mostly([' ', '\r\n\t', ' # "a" }\n'], ['', '#', '\u00a0']);
const iri = mostly(
  ['<urn:a>', '<../b#c>', '<_:stored>', ':', ':a.b', 'xsd:1:-', 'p:'],
  ['<a b>', 'no:a', ':a.', ':-a', ':a\\.b', ':é', ':a%20', '<_:>', '?v', 'a', '_:b', '[]', 'p.q:a'],
);
const node = fc.oneof({ arbitrary: iri, weight: 8 }, mostly(['_:b', '_:1.a'], ['_:', '_:a:b', '"s"', '()']));
const literal = mostly(
  [
    '""',
    '"a#b"@EN-gb',
    '"\\t\t\\"\\\\u0041\\u0022"',
    '"1" ^^xsd:int',
    '"a"^^xsd:string',
    '-1',
    '+1.50',
    '1e-3',
    'true',
  ],
  [
    '"""a"""',
    "'a'",
    '"\\\'"',
    '"\\q"',
    '"a"@',
    '"a"@en--ltr',
    '"a"@en^^:t',
    '1.',
    '.5',
    '1.e3',
    'TRUE',
    '1-2',
    '"a""b"',
  ],
);
const properties = listed(
  joined(
    fc.oneof(iri, fc.constant('a')),
    space,
    listed(fc.oneof(node, literal), mostly([',', ' , '], [',,', ' '])),
  ),
  mostly([';', ' ; '], [';;', ' ']),
);
const triples = joined(
  listed(joined(node, space, properties), mostly(['. ', ' .\n', ';. '], ['.', ' ', '..'])),
  mostly(['', '.', ';'], [',', '..']),
);
const block = listed(
  fc.oneof(triples, joined(fc.constant('graph '), iri, fc.constant('{'), triples, fc.constant('}'))),
  mostly([' . '], [' ']),
);
const operation = fc.oneof(
  {
    arbitrary: joined(
      mostly(['INSERT', 'insert', 'DELETE'], ['']),
      space,
      fc.constant('DATA{'),
      block,
      mostly(['}'], ['', '}}']),
    ),
    weight: 5,
  },
  joined(mostly(['DROP GRAPH ', 'drop silent graph '], ['DROP ']), iri),
);
const updates = joined(
  mostly(['PREFIX p: <p/> '], ['PREFIX p:a: <p/>', 'PREFIX p: :a ', ';']),
  listed(operation, mostly([' ;'], [' ', ';;'])),
  mostly(['', ' ;'], [';;']),
);

it('reads whatever it accepts as the full parser does', () => {
  let accepted = 0;
  const property = fc.property(updates, (text) => {
    const source = () => new Source(text, { prefixes, base: 'http://example.org/x/y' });
    const update = readPlainUpdate(source());
    if (!update) return;
    accepted++;
    expect(update).toEqual(readUpdate(source()));
  });
  fc.assert(property, { seed: 1, numRuns: 1200 });
  expect(accepted).toBeGreaterThan(200);
});
