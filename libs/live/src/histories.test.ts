import fc from 'fast-check';
import { INFERRED_GRAPH_IRI, XSD, type TextQuad } from '#rdf';
import { parseQuery } from '#sparql';
import { describe, expect, it } from 'vitest';
import { RandomQueries } from '../../sparql/src/testing/random-queries.js';
import { seeds } from '../../sparql/src/testing/random.js';
import { prefixes } from '../../sparql/src/testing/stores.js';
import { planOf } from './plan.js';
import { LiveDataset } from './testing/live-dataset.js';

const SEEDS = seeds(4);
const COMMITS = 14;

const MAINTAINED = {
  patterns: [
    'SELECT * { ?a :p ?b . ?b :q ?c . ?c :p ?a }',
    'SELECT ?a { ?a :p ?b . ?c :q ?d }',
    'SELECT * { ?a ?p ?a }',
    'SELECT * { :a :p :b }',
  ],
  'FILTER and BIND': [
    'SELECT * { ?a :p ?n FILTER(?n > 0) BIND(?n * 2 AS ?twice) }',
    'SELECT * { ?a :p ?n BIND(?n + 1 AS ?next) ?b :q ?next }',
    'SELECT * { ?a :p ?n BIND(?n - 1 AS ?m) FILTER NOT EXISTS { ?b :q ?m } }',
  ],
  'joins by value': [
    'SELECT * { ?a :p ?n . ?b :q ?m FILTER(?n = ?m) }',
    'SELECT ?a { ?a :p ?n . ?b :q ?m . ?c :r ?k FILTER(?n + 1 = ?m * 1e0 && sameTerm(?k, ?b) && ?a != ?c) } ORDER BY ?b',
    'SELECT (COUNT(DISTINCT *) AS ?k) { ?a :p ?n OPTIONAL { ?a :r ?c } ?b :q ?m FILTER(STR(?m) = STR(?n)) }',
    'SELECT * { ?a :p ?n . ?b :q ?m FILTER(?n = ?m) FILTER NOT EXISTS { ?a :r ?b } }',
  ],
  OPTIONAL: [
    'SELECT * { ?a :p ?b OPTIONAL { ?b :q ?c FILTER(?c != ?a) } }',
    'SELECT * { ?a :p ?b OPTIONAL { ?b :q ?c } OPTIONAL { ?c :r ?d } }',
    'SELECT * { ?a :p ?b OPTIONAL { ?b :q ?c OPTIONAL { ?c :r ?a } } }',
    'SELECT * { OPTIONAL { ?a :p ?b FILTER NOT EXISTS { ?b :q ?a } } }',
  ],
  'UNION and VALUES': [
    'SELECT ?a { { ?a :p ?b } UNION { ?c :q ?a } UNION { ?a :p ?b } }',
    'SELECT * { VALUES (?a ?b) { (:a UNDEF) (UNDEF :b) (:a :b) } ?a :p ?b }',
    'SELECT * { { ?a :p ?b } UNION { ?c :q ?d } ?b :r ?d }',
  ],
  'EXISTS and MINUS': [
    'SELECT * { ?a :p ?b FILTER NOT EXISTS { ?b :q ?c . ?c :r ?a } }',
    'SELECT * { ?a :p ?n FILTER NOT EXISTS { ?b :p ?m FILTER(?m > ?n) } }',
    'SELECT * { ?a :p ?b FILTER NOT EXISTS { ?a :q ?c FILTER NOT EXISTS { ?b :q ?c } } }',
    'SELECT ?a (EXISTS { ?b :q+ ?a } AS ?back) { ?a :p ?b }',
    'SELECT * { ?a :p ?b MINUS { ?b :q ?c OPTIONAL { ?c :r ?a } } }',
    'SELECT * { ?a :p ?b FILTER EXISTS { SELECT ?b { ?b :q ?c } GROUP BY ?b HAVING(COUNT(*) > 1) } }',
  ],
  paths: [
    'SELECT * { ?a :p+ ?b }',
    'SELECT * { ?a :p* ?b }',
    'SELECT * { :a (:p|^:q)* ?b }',
    'SELECT * { ?a (:p/:q?)+ :b }',
    'SELECT * { ?a (:p|:q)+ ?a }',
    'SELECT * { :a !(:p|^:q)+ :c }',
    'SELECT * { ?a :r/:p* ?c }',
    'SELECT * { ?a (^(:p/:q*)|:r|:r) ?b }',
    'SELECT * { ?a :q ?b OPTIONAL { ?b :p* ?c } FILTER NOT EXISTS { ?a :r? ?b } }',
  ],
  'GROUP BY': [
    'SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT *) AS ?m) { { ?a :p ?b } UNION { ?a :q ?b } }',
    'SELECT ?a (SUM(?n) AS ?sum) (AVG(DISTINCT ?n) AS ?mean) { ?a ?p ?n FILTER isNumeric(?n) } GROUP BY ?a',
    'SELECT ?a (MIN(?b) AS ?min) (MAX(STR(?b)) AS ?max) (SUM(?b) AS ?error) { ?a :p ?b } GROUP BY ?a',
    'SELECT ?c (COUNT(?c) AS ?n) { ?a :p ?b OPTIONAL { ?b :q ?c } } GROUP BY ?c HAVING(COUNT(*) > 1)',
    'SELECT ?kind (STRLEN(GROUP_CONCAT(STR(?b))) AS ?n) { ?a :p ?b } GROUP BY (isIRI(?b) AS ?kind)',
    'SELECT ?a (SAMPLE(?a) AS ?same) (MAX(?c) AS ?max) { ?a :p ?b OPTIONAL { ?b :q ?c } } GROUP BY ?a',
  ],
  'DISTINCT, ORDER BY and subqueries': [
    'SELECT DISTINCT ?a { ?a ?p ?b } ORDER BY DESC(STR(?b))',
    'SELECT * { ?a :p ?b . ?b :r ?c { SELECT ?c (COUNT(*) AS ?n) { ?c :q ?d } GROUP BY ?c } }',
    'SELECT * { ?a :p ?b OPTIONAL { SELECT DISTINCT ?b ?c { ?b :q ?d OPTIONAL { ?d :r ?c } } } }',
    'SELECT ?n (COUNT(*) AS ?m) { SELECT ?a (COUNT(*) AS ?n) { ?a :p ?b } GROUP BY ?a } GROUP BY ?n',
    'SELECT ?a { ?a :p ?n { SELECT (MAX(?m) AS ?n) { ?b :p ?m } } { SELECT ?a { ?a :q ?c } } }',
  ],
  'ORDER BY with LIMIT': [
    'SELECT ?a ?b { ?a :p ?b } ORDER BY ?a STR(?b) DATATYPE(?b) LIMIT 2',
    'SELECT ?a { ?a ?p ?b } ORDER BY DESC(?a) OFFSET 2 LIMIT 3',
    'SELECT DISTINCT ?a { ?a ?p ?b } ORDER BY DESC(STR(?b)) ?a OFFSET 1 LIMIT 2',
    'SELECT ?a (COUNT(*) AS ?n) { ?a ?p ?b } GROUP BY ?a ORDER BY DESC(?n) ?a LIMIT 2',
    'SELECT ?c { ?a :p ?b OPTIONAL { ?b :q ?c FILTER isIRI(?c) } } ORDER BY ?c LIMIT 4',
    'SELECT ?a ?c { ?a :p ?b . ?c :q ?d FILTER(?b = ?d) } ORDER BY ?c ?a LIMIT 2',
  ],
  graphs: [
    'SELECT * { GRAPH ?g { ?a :p ?b FILTER isIRI(?b) } OPTIONAL { GRAPH :g { ?b :q ?c } } }',
    'SELECT * FROM :g FROM :h FROM NAMED :g { ?a :p* ?b MINUS { GRAPH ?g { ?a :q ?b } } }',
    `SELECT * { GRAPH <${INFERRED_GRAPH_IRI}> { ?a ?p ?b } }`,
  ],
};

const RUN_AGAIN = [
  'SELECT ?a ?b { ?a :p ?b } ORDER BY ?a STR(?b) DATATYPE(?b) OFFSET 2',
  'SELECT * { ?a :q ?c { SELECT DISTINCT ?a { ?a :p ?b } ORDER BY ?a OFFSET 1 } }',
  'SELECT * { GRAPH ?g { OPTIONAL { ?a :p ?b } } }',
  'SELECT * { GRAPH ?g { ?a :p* ?b } }',
  'SELECT * { ?a :p ?b FILTER(NOW() > "2020-01-01T00:00:00Z"^^xsd:dateTime) }',
];

const iris = (names: string) => [...names].map((name) => `<urn:x:${name}>`);
const numbers = [
  ['0', 'integer'],
  ['1', 'integer'],
  ['2', 'integer'],
  ['1.5', 'decimal'],
  ['2.5E0', 'double'],
];
const quad = fc.tuple(
  fc.constantFrom(...iris('abcg')),
  fc.constantFrom(...iris('ppqqr')),
  fc.constantFrom(
    ...iris('aabbccg'),
    '"a"',
    ...numbers.map(([value, type]) => `"${value}"^^<${XSD}${type}>`),
  ),
  fc.constantFrom('', '', '', ...iris('gh'), `<${INFERRED_GRAPH_IRI}>`),
);

/** Grows and shrinks a dataset at random. Returns how many of the queries ever changed. */
async function checkHistory(
  queries: string[],
  seed: number,
  quadArbitrary = quad,
  size = 14,
  commits = COMMITS,
) {
  const dataset = new LiveDataset();
  const pool = fc.sample(quadArbitrary, { seed, numRuns: 3 * size, unbiased: true }) as TextQuad[];
  const picks = fc.array(fc.nat(pool.length - 1), { minLength: 1, maxLength: 5 });
  const held = new Set(pool.slice(0, seed % 2 === 0 ? 0 : size));
  dataset.commit({ add: [...held] });
  const options = { infer: seed % 4 !== 3 };
  const followers = queries.map((text) => dataset.follow(text, options));
  for (const [index, picked] of fc.sample(picks, { seed, numRuns: commits, unbiased: true }).entries()) {
    const toggled = [...new Set(picked)].map((place) => pool[place]);
    const remove = toggled.filter((each) => held.delete(each));
    const add = toggled.filter((each) => !remove.includes(each) && held.add(each));
    dataset.commit({ add, remove, union: index === 9 ? seed % 3 === 0 : undefined });
    for (const [place, text] of queries.entries()) {
      const expected = (await dataset.afresh(text, options)).sort();
      expect(await followers[place].rows(), `${text}, seed ${seed}, commit ${index}`).toEqual(expected);
    }
  }
  dataset.live.close();
  return followers.filter(({ events }) => events.length > 1).length;
}

async function checkHistories(queriesOf: (seed: number) => string[], ...sizes) {
  let changed = 0;
  for (const seed of SEEDS) changed += await checkHistory(queriesOf(seed), seed, ...sizes);
  expect(changed).toBeGreaterThan((SEEDS.length * queriesOf(0).length) / 4);
}

const isMaintained = (text: string) => planOf(parseQuery(text, { prefixes }) as never).root !== undefined;

describe('a snapshot and its deltas equal the query run afresh, after every commit', () => {
  it.each(Object.entries(MAINTAINED))('for %s', async (_, queries) => {
    expect(queries.filter((text) => !isMaintained(text))).toEqual([]);
    await checkHistories(() => queries);
  });

  it('for queries that are run again', async () => {
    expect(RUN_AGAIN.filter(isMaintained)).toEqual([]);
    await checkHistories(() => RUN_AGAIN);
  });

  it('for paths through a graph with large cycles', async () => {
    const node = fc.nat(39).map((number) => `<urn:x:${number || 'a'}>`);
    const edge = fc.tuple(node, fc.constantFrom(...iris('pppq')), node, fc.constant(''));
    const queries = ['SELECT (COUNT(*) AS ?n) { ?a :p+ ?b }', 'SELECT * { :a (:p|:q)* ?b }'];
    for (const seed of [1, 5]) expect(await checkHistory(queries, seed, edge, 75, 8)).toBeGreaterThan(0);
  });

  it('for random queries', async () => {
    await checkHistories((seed) => {
      const random = new RandomQueries(seed);
      return Array.from({ length: 25 }, () => random.query());
    });
  });
});
