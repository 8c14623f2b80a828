import { describe, expect, it } from 'vitest';
import { executeQuery, parseQuery } from '#sparql';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { parseRules } from '../index.js';
import { Dataset, datasetWith, EG, lines, PREFIXES, turtle, type Triple } from '../testing/dataset.js';

const clause = (query: string) => `(\\\\\\sparql ${query} \\\\\\sparql)`;

/** Each selects ?x, ?y and perhaps ?z. */
const QUERIES = [
  'SELECT ?x ?y { ?x :p ?m . ?m :q ?y FILTER(?x != ?y) }',
  'SELECT ?x ?y { ?x :v ?n BIND(?n * 2 AS ?y) }',
  'SELECT ?x ?y ?z { ?x :v ?n BIND(?n + 1 AS ?y) ?z :v ?y }',
  'SELECT ?x ?y ?z { ?x :p ?y OPTIONAL { ?y :q ?z } }',
  'SELECT ?x ?y ?z { ?x :v ?y OPTIONAL { ?z :v ?n FILTER(?n > ?y) } }',
  'SELECT ?x ?y { ?x :v ?n OPTIONAL { ?x :p ?y } OPTIONAL { ?x :q ?y } }',
  'SELECT ?x ?y ?z { ?x :p ?m OPTIONAL { ?m :q ?y OPTIONAL { ?x :v ?z } } }',
  'SELECT ?x ?y { ?x :p ?y OPTIONAL { ?y :v ?n } FILTER(!BOUND(?n) || ?n > 1) }',
  'SELECT ?x ?y ?z { { ?x :p ?y } UNION { ?x :v ?z } ?x :q ?y }',
  'SELECT ?x ?y ?z { VALUES (?x ?z) { (:a 1) (:b UNDEF) (UNDEF 3) } ?x :p ?y }',
  'SELECT ?x ?y { ?x :p ?y FILTER NOT EXISTS { ?y :q ?x } }',
  'SELECT ?x ?y { ?x :v ?y FILTER NOT EXISTS { ?x :v ?n FILTER(?n > ?y) } }',
  'SELECT ?x ?y { ?x :v ?y FILTER NOT EXISTS { ?x :p ?m FILTER NOT EXISTS { ?m :v 1 } } }',
  'SELECT ?x ?y { ?x :p ?y FILTER(EXISTS { ?y :v ?n } || ?x = ?y) }',
  'SELECT ?x ?y { ?x :v ?n BIND(EXISTS { ?x :p [] } AS ?y) }',
  'SELECT ?x ?y { ?x :p ?y MINUS { ?y :v ?n } MINUS { ?s :q ?o } }',
  'SELECT ?x ?y ?z { ?x :p ?y OPTIONAL { ?y :v ?z } MINUS { { ?x :q ?m } UNION { :a :v ?z } } }',
  'SELECT ?x ?y { ?x :p+ ?y }',
  'SELECT ?x ?y { ?x :q/(:p|^:q)* ?y }',
  'SELECT ?x ?y { ?x :v ?y . ?x (:p/:q?)+ :a }',
  'SELECT ?x ?y { ?x :v ?n . ?x !(:p|:v|:out) ?y FILTER(isIRI(?y)) }',
  'SELECT ?x (COUNT(*) AS ?y) (COUNT(DISTINCT ?m) AS ?z) { ?x :p ?o . { ?o :q ?m } UNION { ?o :p ?m } } GROUP BY ?x',
  'SELECT ?x (SUM(?n) AS ?y) (AVG(?n) AS ?z) { ?x :p/:v ?n } GROUP BY ?x',
  'SELECT ?x (MIN(?n) AS ?y) (MAX(?n) AS ?z) { ?x :p ?m OPTIONAL { ?m :v ?n FILTER isNumeric(?n) } } GROUP BY ?x',
  'SELECT ?x (COUNT(?n) AS ?y) (COUNT(*) AS ?z) { ?x :p ?m OPTIONAL { ?m :v ?n } } GROUP BY ?x HAVING (COUNT(*) > 1)',
  'SELECT ?x ?z (SUM(DISTINCT ?n) AS ?y) { ?x :v ?n OPTIONAL { ?x :q ?z } } GROUP BY ?x ?z',
  'SELECT (:all AS ?x) (COUNT(*) AS ?y) (SUM(?n) AS ?z) { ?s :q ?o . ?o :v ?n VALUES ?twice { 1 1 } }',
  'SELECT (:all AS ?x) (COUNT(*) AS ?y) { SELECT DISTINCT ?s { ?s :p|:q ?o } }',
  'SELECT ?x ?y { ?x :q ?o { SELECT ?o (COUNT(?x) AS ?y) { ?x :p ?o } GROUP BY ?o } }',
  'SELECT ?x (COUNT(*) AS ?y) { ?x :v ?n FILTER EXISTS { ?x :p ?m } } GROUP BY ?x (isNumeric(?n))',
];

describe('a query in a rule gives what the query engine gives, after every change', () => {
  const NODES = [':a', ':b', ':c', ':d'];
  const isOutput = (line: string) => line.includes(`<${EG}out`);

  it.each(QUERIES)('%s', async (query) => {
    const head = query.slice(0, query.indexOf('{')).includes('?z')
      ? '(?x :outY ?y) (?x :outZ ?z) (?z :outBoth ?y)'
      : '(?x :outY ?y)';
    const construct = parseQuery(
      `CONSTRUCT { ${head.replaceAll('(', '').replaceAll(')', ' .')} } { ${query.replace('|:out', '')} }`,
      { prefixes: PREFIXES },
    );
    for (const seed of seeds(2)) {
      const random = new Random(seed);
      const [dataset, plain] = [
        datasetWith(`[${clause(query.replace(':out', ':outY'))} -> ${head}]`),
        new Dataset(),
      ];
      const present: Triple[] = [];
      for (let step = 0; step < 30; step++) {
        const link = `${random.pick([':p', ':q'])} ${random.pick(NODES)}`;
        const isAdded = random.below(16) >= present.length;
        const [triple] = isAdded
          ? turtle(
              `${random.pick(NODES)} ${random.pick([link, link, `:v ${random.pick(['1', '2', '3', '2.5', '1', '"x"'])}`])} .`,
            )
          : present.splice(random.below(present.length), 1);
        if (isAdded) present.push(triple);
        for (const each of [dataset, plain]) each.transact(() => each.write(isAdded, triple));
        const result = executeQuery(construct, plain.store.current);
        const expected = new Set<string>();
        if (result.form === 'graph')
          for await (const quads of result.quads)
            for (const quad of quads) expected.add(quad.slice(0, 3).join(' '));
        expect(dataset.deductions().filter(isOutput), plain.triples().join('\n')).toEqual(
          [...expected].sort(),
        );
      }
    }
  });
});

describe('SPARQL in a rule', () => {
  it('works in a backward rule, with any run of backslashes', () => {
    const rule = String.raw`@prefix ex: <${EG}> .
      (?r rdf:type ex:Square) <-
        (\\\\sparql select ?r where { ?r ex:width ?width . ?r ex:height ?height . FILTER(?width = ?height ) . }\sparql).`;
    const dataset = datasetWith(rule, ':a :width 2 ; :height 2.0 . :b :width 2 ; :height 3 .');
    expect(dataset.deductions()).toEqual(lines(':a a :Square .'));
  });

  it('joins with patterns and builtins on what it selects', () => {
    const query = clause('SELECT ?c (SUM(?n) AS ?total) { ?c :spent ?n } GROUP BY ?c');
    const dataset = datasetWith(
      `[(?c :limit ?limit) ${query} greaterThan(?total ?limit) -> (?c a :Over)]`,
      ':a :limit 0.3 ; :spent 0.1, 0.2 .',
    );
    expect(dataset.deductions()).toEqual([]);
    dataset.add(':a :spent 0.01 .');
    expect(dataset.deductions()).toEqual(lines(':a a :Over .'));
  });

  it("takes the rule's other variables as parameters", () => {
    const query = clause('SELECT (COUNT(*) AS ?n) { ?c :spent ?amount FILTER(?amount > ?limit) }');
    const dataset = datasetWith(
      `[(?c :limit ?limit) ${query} -> (?c :breaches ?n)]`,
      ':a :limit 1 ; :spent 1, 2, 3 . :b :limit 5 ; :spent 2 .',
    );
    expect(dataset.deductions()).toEqual(lines(':a :breaches 2 . :b :breaches 0 .'));
  });

  it('does not tell solutions apart by the nodes inside a path', () => {
    const dataset = datasetWith(
      `[${clause('SELECT (COUNT(DISTINCT *) AS ?n) { ?x :p/:q ?y }')} -> (:s :is ?n)]`,
      ':a :p :b, :c . :b :q :d . :c :q :d .',
    );
    expect(dataset.deductions()).toEqual(lines(':s :is 1 .'));
  });

  it('gives a default with NOT EXISTS', () => {
    const dataset = datasetWith(
      `[(?x a :T) ${clause('ASK { FILTER NOT EXISTS { ?x :colour ?any } }')} -> (?x :colour :grey)]`,
      ':a a :T .',
    );
    expect(dataset.deductions()).toEqual(lines(':a :colour :grey .'));
    dataset.add(':a :colour :red .');
    expect(dataset.deductions()).toEqual([]);
  });

  it('follows a path of length zero from every node', () => {
    const dataset = datasetWith(
      `[${clause('SELECT ?x ?y { ?x :p* ?y FILTER(?x != :near) }')} -> (?x :near ?y)]`,
      ':a :p :b .',
    );
    expect(dataset.deductions()).toEqual(lines(':a :near :a, :b . :b :near :b .'));
  });

  it('reads NOW() from the clock', () => {
    const dataset = datasetWith(
      `[${clause('SELECT ?x { ?x :year ?y FILTER(?y = YEAR(NOW())) }')} -> (?x a :Current)]`,
      ':a :year 2030 .',
    );
    expect(dataset.reasoner.usesClock).toBe(true);
    dataset.transact(() => dataset.reasoner.setClock('2030-06-01T00:00:00Z'));
    expect(dataset.deductions()).toEqual(lines(':a a :Current .'));
  });

  it.each([
    ['SELECT ?x { ?x :p ?y } LIMIT 1', 'LIMIT'],
    ['SELECT ?x { GRAPH ?g { ?x :p ?y } }', 'GRAPH'],
    ['SELECT ?x FROM <urn:g> { ?x :p ?y }', 'FROM'],
    ['SELECT ?x { SERVICE <urn:s> { ?x :p ?y } }', 'SERVICE'],
    ['SELECT ?x { ?x :p ?y FILTER(RAND() < 0.5) }', 'RAND'],
    ['CONSTRUCT WHERE { ?x :p ?y }', 'SELECT or an ASK'],
    [`SELECT ?x { ${'{ ?x :p ?y } UNION { ?x :q ?y } '.repeat(40)} }`, 'more than 256 cases'],
  ])('refuses by name what it cannot maintain: %s', (query, name) => {
    expect(() => parseRules(`\n[r: ${clause(query)} -> (?x a :T)]`, { prefixes: PREFIXES })).toThrow(
      expect.objectContaining({ kind: 'refused', line: 2, message: expect.stringContaining(name) }),
    );
  });

  it('is refused in a head', () => {
    expect(() => parseRules(`[(?x a eg:T) -> ${clause('SELECT ?x { ?x ?p ?y }')}]`)).toThrow(
      'only be in the body',
    );
  });

  it('has its syntax errors placed in the rule file', () => {
    expect(() => parseRules(`\n[r: ${clause('SELECT ?x {\n ?x ?p }')} -> (?x a eg:T)]`)).toThrow(
      expect.objectContaining({ line: 3, column: 8 }),
    );
  });
});

it.each(['', '+'])('a query in a rule reads a private property, with the path modifier "%s"', (modifier) => {
  const rules = String.raw`@prefix private: <urn:corollary:private:> .
    [(?a :p ?b) -> (?a private:q ?b)]
    [(\sparql SELECT * { ?a private:q${modifier} ?b } \sparql) -> (?a :r ?b)]`;
  expect(datasetWith(rules, ':a :p :b .').deductions()).toEqual(lines(':a :r :b .'));
});

it('addOne takes a value that a query may leave unbound', () => {
  const rules = String.raw`[(\sparql SELECT ?x (MIN(?v) AS ?m) { ?x :v ?v } GROUP BY ?x \sparql) addOne(?m ?n) -> (?x :n ?n)]`;
  expect(datasetWith(rules, ':a :v 3, 5 .').deductions()).toEqual(lines(':a :n 4 .'));
});
