import { describe, expect, it } from 'vitest';
import { INFERRED_GRAPH, quadLine } from '#rdf';
import { writeResults, type ResultFormat, type SelectResult } from './index.js';
import type { GraphResult } from './query.js';
import { flatten, run, select, short, storeOf, storeWith } from './testing/stores.js';

describe('graphs', async () => {
  const store = await storeWith(':d :p 1 GRAPH :g { :g :p 1 . :both :p 1 } GRAPH :h { :both :p 1 }', true);
  const [subject, predicate, object] = ['<urn:x:i>', '<urn:x:p>', '"i"'].map((text) =>
    store.dictionary.intern(text),
  );
  store.add(subject, predicate, object, INFERRED_GRAPH);
  store.commit();

  it.each([
    ['{ ?s :p [] }', {}, ':both :d :g :i'],
    ['{ ?s :p [] }', { infer: false }, ':both :d :g'],
    ['{ GRAPH <urn:corollary:inferred> { ?s :p [] } }', { infer: false }, ':i'],
    ['{ GRAPH ?s {} }', {}, ':g :h'],
    ['{ VALUES ?s { <urn:corollary:inferred> :g :d } GRAPH ?s { [] :p [] } }', {}, ':g :g'],
    ['{ GRAPH <urn:x-arq:UnionGraph> { ?s :p [] } }', {}, ':both :g'],
    ['{ GRAPH :h { GRAPH <urn:x-arq:DefaultGraph> { ?s :p 1 } } }', {}, ':both :d :g'],
    ['FROM :g FROM :h FROM :none { ?s :p [] }', {}, ':both :g'],
    ['FROM :h FROM <urn:corollary:inferred> { ?s :p [] }', {}, ':both :i'],
    ['FROM :h { GRAPH ?g { ?s :p [] } }', {}, ''],
    ['FROM NAMED :h { GRAPH :g { ?s :p [] } }', {}, ''],
    ['FROM NAMED :h FROM NAMED :g { GRAPH ?s { :both :p [] } }', {}, ':g :h'],
    ['FROM :g { ?s :p [] }', { dataset: { defaultGraphs: ['urn:x:h'], namedGraphs: [] } }, ':both'],
    ['{ GRAPH ?s { SELECT (COUNT(*) AS ?n) { ?a ?b ?c } } FILTER(?n = 2) }', {}, ':g'],
    ['{ GRAPH ?s { :both :p [] MINUS { :g :p [] } FILTER NOT EXISTS { :g :p 1 } } }', {}, ':h'],
  ])('%s with %j finds "%s"', async (rest, options, subjects) => {
    expect((await select(store, `SELECT ?s ${rest}`, options)).join(' ')).toBe(subjects);
  });
});

describe('extensions', async () => {
  const store = await storeWith(`:a :list (:x :y :x) ; :has [ :name "n" ; :next [ :name "m" ] ] ; :n 01 .
    :loop <http://www.w3.org/1999/02/22-rdf-syntax-ns#first> 1 ; <http://www.w3.org/1999/02/22-rdf-syntax-ns#rest> :loop`);

  it.each([
    ['?m { ?l list:member ?m . :a :list ?l }', [':x', ':x', ':y']],
    ['?i { :a :list ?l . ?l list:index (?i :x) }', ['0', '2']],
    ['?n { ?l list:length ?n }', ['3']],
    ['?m { :loop list:member ?m }', ['1']],
    ['?n { :a :n ?n FILTER(?n = 1) }', ['01']],
    ['* { :a :n 1 }', []],
  ])('SELECT %s', async (rest, rows) => expect(await select(store, `SELECT ${rest}`)).toEqual(rows));

  it('names a stored blank node as <_:label>', async () => {
    const [node] = await select(store, 'SELECT ?b { :a :has ?b }');
    expect(await select(store, `SELECT ?n { <${node}> :name ?n }`)).toEqual(['"n"']);
  });

  it('describes a resource with the blank nodes that it reaches, in every graph', async () => {
    const described = await storeWith(':a :p _:b . _:b :p _:b, :c . :c :p 1 GRAPH :g { :a :p _:b, 2 }');
    const quads = await flatten((run(described, 'DESCRIBE :a ?none') as GraphResult).quads);
    const lines = quads.map((quad) => short(quadLine(quad)).replace(/_:\w+/g, '_'));
    expect(lines.sort()).toEqual([':a :p 2 .', ':a :p _ .', '_ :p :c .', '_ :p _ .']);
  });
});

it('sorts many rows, and keeps only the first for a limit', async () => {
  const numbers = Array.from({ length: 3000 }, (_, index) => (index * 7919) % 3001);
  const query = `SELECT ?n { VALUES ?n { ${numbers.join(' ')} } } ORDER BY (?n > 5) DESC(?n)`;
  const expected = numbers.sort((a, b) => Number(a > 5) - Number(b > 5) || b - a).map(String);
  expect(await select(storeOf([]), query)).toEqual(expected);
  expect(await select(storeOf([]), `${query} OFFSET 4 LIMIT 5`, { memoryLimit: 800_000 })).toEqual(
    expected.slice(4, 9),
  );
});

describe('SERVICE', () => {
  const query = 'SELECT ?o { VALUES ?s { :a :a } SERVICE <urn:e> { ?s :p ?o FILTER(:theirs(?o)) } }';
  const answer = {
    results: { bindings: [{ s: { type: 'uri', value: 'urn:x:a' }, o: { type: 'literal', value: 'x' } }] },
  };

  it('sends the bound terms, once for each combination', async () => {
    const sent: string[] = [];
    const fetch = async (_: string, init?: RequestInit) => {
      sent.push(new URLSearchParams(init?.body as string).get('query')!.replace(/\s+/g, ''));
      return Response.json(answer);
    };
    expect(await select(storeOf([]), query, { fetch })).toEqual(['"x"', '"x"']);
    expect(sent).toEqual(['SELECT*WHERE{VALUES?s{<urn:x:a>}{?s<urn:x:p>?o.FILTER(<urn:x:theirs>(?o))}}']);
  });

  it.each([
    [undefined, 'fetch-not-allowed'],
    [async () => new Response('', { status: 500 }), 'remote-failed'],
    [async () => new Response('<html></html>'), 'remote-failed'],
    [
      async () =>
        Response.json({ results: { bindings: [{ o: { type: 'literal', value: 'x', 'xml:lang': '"' } }] } }),
      'remote-failed',
    ],
  ])('reports a failure unless it is SILENT (%#)', async (fetch, code) => {
    await expect(select(storeOf([]), query, { fetch })).rejects.toMatchObject({ code });
    expect(await select(storeOf([]), query.replace('SERVICE', 'SERVICE SILENT'), { fetch })).toEqual([
      '-',
      '-',
    ]);
  });
});

describe('result formats', () => {
  async function chunks(query: string, format: ResultFormat, found: string[] = []) {
    for await (const chunk of writeResults(run(storeOf([]), query) as SelectResult, format))
      found.push(chunk);
    return found;
  }
  const query = 'SELECT * { VALUES (?a ?b) { ("<,\\"\\r" 1) (UNDEF :b) } }';

  it.each([
    ['csv', 'a,b\r\n"<,""\r",1\r\n,urn:x:b\r\n'],
    ['tsv', '?a\t?b\n"<,\\"\\r"\t1\n\t<urn:x:b>\n'],
    ['xml', '<binding name="a"><literal>&lt;,"&#xD;</literal></binding>'],
    ['json', '{"a":{"type":"literal","value":"<,\\"\\r"},'],
    [
      'text',
      `| a        | b         |\n${'='.repeat(24)}\n| "<,\\"\\r" | 1         |\n|          | <urn:x:b> |\n${'-'.repeat(24)}\n`,
    ],
  ] as const)('escapes text in %s', async (format, text) => {
    expect((await chunks(query, format)).join('')).toContain(text);
  });

  it('writes nothing before an early failure', async () => {
    const found: string[] = [];
    await expect(chunks('SELECT ("\\u0001" AS ?x) {}', 'xml', found)).rejects.toMatchObject({
      kind: 'not-acceptable',
    });
    expect(found).toEqual([]);
  });

  it('joins batches into one document', async () => {
    const digits = '{ 0 1 2 3 4 5 6 7 8 9 10 11 }';
    const found = await chunks(
      `SELECT * { VALUES ?a ${digits} VALUES ?b ${digits} VALUES ?c ${digits} }`,
      'json',
    );
    expect([found.length, JSON.parse(found.join('')).results.bindings.length]).toEqual([3, 12 ** 3]);
  });
});
