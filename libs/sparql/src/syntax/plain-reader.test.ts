import fc from 'fast-check';
import { expect, it } from 'vitest';
import { prefixes } from '../testing/stores.js';
import { readQuery } from './parse-query.js';
import { readUpdate } from './parse-update.js';
import { PlainQueryReader } from './plain-query.js';
import { PlainUpdateReader } from './plain-update.js';
import { Source } from './source.js';

const LIST = 'http://jena.apache.org/ARQ/list#';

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

const variable = mostly(
  ['?a', '$a', '?b', '?_1', '?__proto__'],
  ['?', '?a-b', '?a:b', '?é', '?a.b', '??a', '*'],
);
const verb = fc.oneof(
  variable,
  iri,
  mostly(['a'], [':p*', '<urn:p>+', '<urn:p> ?', '<urn:p>*', '^:p', ':p/:q', 'A', `<${LIST}member>`]),
);
const patterns = listed(
  joined(
    fc.oneof(variable, iri),
    space,
    listed(
      joined(verb, space, listed(fc.oneof(variable, iri, literal), mostly([',', ' , '], [',,', ' ']))),
      mostly([';', ' ; '], [';;', ' ']),
    ),
  ),
  mostly(['. ', ' .\n', ';. '], ['.', ' ', '..']),
);
const queries = joined(
  mostly(['PREFIX p: <p/> ', 'prefix p:<urn:p>PREFIX xsd: <x> '], ['PREFIX p: :a ', 'BASE <b> ']),
  fc.oneof(
    mostly(
      ['ASK', 'ask ', 'SELECT*', 'select distinct * '],
      ['SELECT ', 'SELECT * ?a', 'ASK ?a', 'ASK DISTINCT'],
    ),
    joined(mostly(['SELECT ', 'SELECT DISTINCT '], ['SELECT', 'SELECT REDUCED ']), listed(variable, space)),
  ),
  mostly(['{', ' WHERE {'], ['WHERE{', ' FROM :g {', '{{', '{.']),
  patterns,
  mostly(['}', '.}', ' ;}'], ['', '}}', ' FILTER(?a)}', '..}']),
  mostly(
    ['', '', ' LIMIT 0', 'limit 012'],
    [' LIMIT', ' LIMIT -1', ' LIMIT 1.5', ' OFFSET 1', ' LIMIT 1 LIMIT 2'],
  ),
);

it.each([
  ['update', updates, PlainUpdateReader, readUpdate],
  ['query', queries, PlainQueryReader, readQuery],
])('reads whatever %s it accepts as the full parser does', (_, texts, Reader, readInFull) => {
  let accepted = 0;
  const property = fc.property(texts, mostly([500, 4], [1, 2, 3]), (text, maxNesting) => {
    const [plain, full] = [0, 1].map(
      () => new Source(text, { prefixes, base: 'http://example.org/x/y', maxNesting }),
    );
    const parsed = new Reader(plain).read();
    if (!parsed) return;
    accepted++;
    expect(parsed).toEqual(readInFull(full));
    expect(plain.usedPrefixes).toEqual(full.usedPrefixes);
  });
  fc.assert(property, { seed: 1, numRuns: 1200 });
  expect(accepted).toBeGreaterThan(200);
});
