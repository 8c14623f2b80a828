import { describe, expect, it } from 'vitest';
import { INFERRED_GRAPH, RDF, type QuadStore } from '#rdf';
import { linesOf, quadsOf, select, storeOf, storeWith, update } from './testing/stores.js';

function deduce(store: QuadStore, subject: string) {
  const [s, p, o] = [subject, 'p', 'i'].map((name) => store.dictionary.intern(`<urn:x:${name}>`));
  store.add(s, p, o, INFERRED_GRAPH);
}

describe('with a union and deductions', () => {
  async function dataset() {
    const store = await storeWith(':d :p :o GRAPH :g { :g :p :o }', true);
    deduce(store, 'i');
    return store;
  }

  it.each([
    ['DELETE WHERE { ?s :p ?o }', [':g :p :o :g']],
    ['CLEAR DEFAULT', [':g :p :o :g']],
    ['DROP NAMED', [':d :p :o']],
    ['MOVE DEFAULT TO :h', [':d :p :o :h', ':g :p :o :g']],
    ['COPY <urn:corollary:inferred> TO :g', [':d :p :o', ':i :p :i :g']],
    ['COPY <urn:x-arq:UnionGraph> TO :g', [':d :p :o', ':g :p :o :g']],
    ['DELETE DATA { GRAPH <urn:x-arq:DefaultGraph> { :d :p :o } }', [':g :p :o :g']],
    ['INSERT { ?s :q 1 } WHERE { ?s :p :i }', [':d :p :o', ':g :p :o :g', ':i :q 1']],
    ['WITH :g DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o }', [':d :p :o', ':g :q :o :g']],
    ['DROP GRAPH :none ; CREATE GRAPH :g ; CLEAR SILENT GRAPH :none', [':d :p :o', ':g :p :o :g']],
    [
      'INSERT { ?x :p 1 . :a ?x 1 . :a :p ?none GRAPH ?x { :a :p 1 } } WHERE { BIND(1 AS ?x) }',
      [':d :p :o', ':g :p :o :g'],
    ],
  ])('%s', async (text, lines) => expect(linesOf(await update(await dataset(), text))).toEqual(lines));

  it.each([
    ['CLEAR GRAPH :none', 'no-such-graph'],
    ['COPY :none TO :g', 'no-such-graph'],
    ['INSERT DATA { GRAPH <urn:corollary:inferred> { :a :p :o } }', 'read-only-graph'],
    ['DELETE { GRAPH ?g { :i :p :i } } WHERE { BIND(<urn:corollary:inferred> AS ?g) }', 'read-only-graph'],
    ['DROP GRAPH <urn:corollary:inferred>', 'read-only-graph'],
    ['MOVE <urn:corollary:inferred> TO :g', 'read-only-graph'],
    ['ADD :g TO <urn:x-arq:UnionGraph>', 'read-only-graph'],
    ['INSERT DATA { "s" :p :o }', 'literal-subject'],
    ['INSERT DATA { :s <_:b> :o }', 'blank-predicate'],
    [`INSERT DATA { :s :p "a"^^<${RDF}langString> }`, 'sparql-syntax'],
    ['INSERT { :s :p "a"^^<_:b> } WHERE {}', 'sparql-syntax'],
    ['PREFIX b: <_:b> INSERT DATA { :s :p b:c: }', 'sparql-syntax'],
    ['BASE <_:b> INSERT DATA { :s :p <o> }', 'sparql-syntax'],
    ['LOAD <http://example.org/data.ttl>', 'fetch-not-allowed'],
  ])('refuses %s', async (text, code) => {
    await expect(update(await dataset(), text)).rejects.toMatchObject({ code });
  });

  it('hides the deductions on request', async () => {
    const store = await update(await dataset(), 'INSERT { ?s :q 1 } WHERE { ?s :p :i }', { infer: false });
    expect(await select(store, 'SELECT ?s { ?s :q 1 }')).toEqual([]);
  });

  it("reads the request's dataset, unless the update has its own", async () => {
    const options = { dataset: { defaultGraphs: ['urn:x:g'], namedGraphs: [] } };
    const store = await update(await dataset(), 'INSERT { ?s :q 1 } WHERE { ?s :p ?o }', options);
    expect(await select(store, 'SELECT ?s { ?s :q 1 }')).toEqual([':g']);
    await expect(update(store, 'WITH :g INSERT {} WHERE {}', options)).rejects.toMatchObject({
      code: 'dataset-conflict',
    });
  });
});

it('settles before each operation that reads', async () => {
  const store = storeOf([]);
  const settle = () => deduce(store, `after${quadsOf(store).length}`);
  await update(store, 'INSERT DATA { :a :b :c } ; INSERT { ?s :q 1 } WHERE { ?s :p :i }', { settle });
  expect(linesOf(store)).toEqual([':a :b :c', ':after1 :q 1']);
});

it('labels new blank nodes from the prefix, and finds stored ones by label', async () => {
  const text = 'INSERT DATA { _:a :p _:a } ; INSERT { [] :q ?b } WHERE { BIND(BNODE() AS ?b) }';
  const store = await update(storeOf([]), text, { blankNodePrefix: 'w' });
  expect(linesOf(store)).toEqual(['_:w_0n :p _:w_0n', '_:w_2n :q _:w_1n']);
  expect(linesOf(await update(store, 'DELETE DATA { <_:w_0n> :p <_:w_0n> }'))).toEqual(['_:w_2n :q _:w_1n']);
});

it('names a graph by a stored blank node', async () => {
  const text = 'WITH <_:g> INSERT { :a :p 1 } WHERE {} ; INSERT { ?s :q 2 } USING <_:g> WHERE { ?s :p 1 }';
  expect(linesOf(await update(storeOf([]), text))).toEqual([':a :p 1 _:g', ':a :q 2']);
});

it.each([
  { type: 'uri', value: 'relative' },
  { type: 'uri', value: 'urn:a b' },
  { type: 'literal', value: 'a', datatype: `${RDF}langString` },
])('does not store %j from a SERVICE', async (o) => {
  const fetch = async () => Response.json({ results: { bindings: [{ o }] } });
  const text = (verb: string) => `${verb} { :a :p ?o } WHERE { SERVICE <urn:e> { ?s ?p ?o } }`;
  await expect(update(storeOf([]), text('INSERT'), { fetch })).rejects.toMatchObject({
    code: 'invalid-term',
  });
  expect(linesOf(await update(await storeWith(':a :p 1'), text('DELETE'), { fetch }))).toEqual([':a :p 1']);
});

describe('LOAD', () => {
  const serving = (body: string, type: string) => ({
    fetch: async () => new Response(body, { headers: { 'content-type': type } }),
  });

  it.each([
    [
      '<http://e/a>',
      'application/trig',
      '<#s> <urn:x:p> 1 . <urn:x:g> { <#s> <urn:x:p> 2 }',
      ['<http://e/a#s> :p 1', '<http://e/a#s> :p 2 :g'],
    ],
    ['<http://e/a.TTL?x> INTO GRAPH :h', 'text/plain', '<s> <urn:x:p> 1 .', ['<http://e/s> :p 1 :h']],
    ['SILENT <http://e/a>', 'text/turtle', '<s> <p> 1 . <s> <p> }', []],
    ['SILENT <http://e/a>', 'application/trig', '<s> <p> 1 . <urn:corollary:inferred> { <s> <p> 2 }', []],
  ])('%s of %s', async (rest, type, body, lines) => {
    expect(linesOf(await update(storeOf([]), `LOAD ${rest}`, serving(body, type)))).toEqual(lines);
  });

  it('reads within the limits that it is given', async () => {
    const options = { ...serving('<s> <p> [ <p> [ <p> 1 ] ] .', 'text/turtle'), limits: { maxNesting: 1 } };
    await expect(update(storeOf([]), 'LOAD <http://e/a>', options)).rejects.toMatchObject({
      kind: 'too-large',
    });
  });

  it('says when the answer is not RDF', async () => {
    await expect(update(storeOf([]), 'LOAD <http://e/a>', serving('', 'text/html'))).rejects.toThrow(
      '"text/html" is not an RDF format',
    );
  });
});
