import { describe, expect, it } from 'vitest';
import { defineFunction, parseQuery, parseUpdate, type UserFunction } from '../index.js';
import { prefixes, select, storeOf, storeWith } from '../testing/stores.js';

const empty = storeOf([]);

function failure(parse: () => unknown) {
  try {
    parse();
  } catch (error) {
    return error as { code: string; message: string };
  }
  throw new Error('It parsed.');
}

describe('errors', () => {
  it.each([
    ['SELECT * {\r\n  ?s ?p }', 'Line 2, column 9: Expected an object'],
    ['SELECT * { # a comment ends at a lone CR\r  ?s ?p }', 'Line 2, column 9: Expected an object'],
    ['SELECT * { ?s ?p ?o', 'Line 1, column 20: Expected "}", but the text ends.'],
    ['SELECT * {\n?s no:p ?o }', 'Line 2, column 4: The prefix "no:" is not declared.'],
    ['SELECT * { <a> ?p ?o }', 'Line 1, column 12: <a> is a relative IRI'],
    ['SELCT * {}', 'Line 1, column 1: "SELCT" is not SPARQL.'],
    ['SELECT * { ?s ?p "a }', 'Line 1, column 18: This string has no closing quote'],
    ['SELECT ?s (SUM(?o) AS ?n) { ?s ?p ?o }', 'Line 1, column 8: ?s has no single value in a group.'],
    ['SELECT * { ?s ?p ?o\nBIND(1 AS ?o) }', 'Line 2, column 11: '],
    [
      'ASK { FILTER(afn:localname(1, 2)) }',
      'Line 1, column 14: <http://jena.apache.org/ARQ/function#localname> takes 1',
    ],
    ['ASK { ?s ?p "\\uD800" }', 'Half of a surrogate pair'],
    ['ASK { <_:a.> ?p ?o }', 'does not hold a blank node label'],
    ['CLEAR ALL', 'This is an update.'],
    [' # nothing', 'There is no query here.'],
  ])('places and explains the fault in %j', (text, message) => {
    expect(failure(() => parseQuery(text, { prefixes })).message).toContain(message);
  });

  it.each([
    ['INSERT DATA { ?s :p :o }', "Line 1, column 15: DATA can't hold the variable ?s."],
    ['DELETE DATA { _:a :p :o }', "Line 1, column 15: DELETE can't hold a blank node."],
    ['ASK {}', 'This is a query.'],
  ])('places and explains the fault in the update %j', (text, message) => {
    expect(failure(() => parseUpdate(text, { prefixes })).message).toContain(message);
  });

  it.each([
    'ASK { << :a :b :c >> :p ?o }',
    'ASK { <<?a ?b ?c>> :p ?o }',
    'ASK { <<<urn:a> ?b ?c>> :p ?o }',
    'ASK { ?s :p <<( :a :b :c )>> }',
    'ASK { ?s :p ?o {| :q 1 |} }',
    'ASK { ?s :p ?o ~ :r }',
    'ASK { ?s :p "a"@en--ltr }',
    'ASK { FILTER(isTRIPLE(?o)) }',
    'ASK { FILTER(LANGDIR(?o)) }',
    'ASK { FILTER(STRLANGDIR("a", "en", "ltr")) }',
    'VERSION "1.2" ASK {}',
  ])('refuses the SPARQL 1.2 of %s by name', (text) => {
    expect(failure(() => parseQuery(text, { prefixes })).code).toBe('sparql-1-2');
  });

  it.each([
    `ASK { FILTER(${'('.repeat(50_000)}1${')'.repeat(50_000)}) }`,
    `ASK ${'{'.repeat(50_000)}${'}'.repeat(50_000)}`,
    `ASK { FILTER(1${' + 1'.repeat(600)}) }`,
    `ASK { ${'OPTIONAL { ?s ?p ?o } '.repeat(600)} }`,
    `ASK { ?s (:p${'/:p'.repeat(20_000)})+ ?o }`,
  ])('refuses deep nesting, and parses the next query (%#)', (text) => {
    expect(failure(() => parseQuery(text, { prefixes }))).toMatchObject({
      kind: 'too-large',
      code: 'nested-too-deeply',
    });
    expect(parseQuery(`ASK {} # ${text.length}`).form).toBe('ask');
  });

  it('refuses an unknown function when the query runs', async () => {
    await expect(select(empty, 'SELECT * {\n BIND(:nope(1) AS ?x) }')).rejects.toMatchObject({
      code: 'unknown-function',
      line: 2,
      column: 7,
    });
  });
});

describe('reading', () => {
  it.each([
    ['\uFEFFSELECT ?x { BIND(1 AS ?x) }', '1'],
    ['SELECT (:a:b\\~c AS ?x) {}', ':a:b~c'],
    ['SELECT ("\\u0022\\u000A\\\\u0041" AS ?x) {}', '"\\"\\n\\\\u0041"'],
    [
      'BASE <http://a/b/c> BASE <d/> SELECT (<../e> AS ?x) (IRI("f") AS ?y) {}',
      '<http://a/b/e> <http://a/b/d/f>',
    ],
    ['SELECT * { BIND(1 AS ?z) BIND(2 AS ?a) }', '1 2'],
    ['SELECT (COUNT(?x) AS ?n) (?n + 1 AS ?m) {}', '0 1'],
    ['SELECT * { VALUES (?__proto__ ?b) { (1 2) } }', '1 2'],
    ['SELECT ?__proto__ {} VALUES ?__proto__ { 1 }', '1'],
    ['SELECT * { VALUES ?constructor { UNDEF } VALUES ?b { 1 } }', '- 1'],
    [
      `SELECT * { VALUES ?x { 999 } FILTER(${Array.from({ length: 1000 }, (_, n) => `?x = ${n}`).join(' || ')}) }`,
      '999',
    ],
    [`SELECT (STRLEN('''${'ab\n'.repeat(2_000_000)}''') AS ?n) {}`, '6000000'],
  ])('reads what a query means (%#)', async (text, row) => expect(await select(empty, text)).toEqual([row]));

  it("keeps the hidden variables of paths apart, and apart from the user's", async () => {
    const store = await storeWith(':a :p :b . :b :p :c . :c :p :d . :d :p :e');
    const query = 'SELECT ?var0 { :a :p/:p ?c { SELECT ?var0 { ?var0 :p :e } } ?c :p/:p :e }';
    expect(await select(store, query)).toEqual([':d']);
  });

  it('parses a text again only when an option that it uses has changed', () => {
    const text = 'ASK { OPTIONAL { OPTIONAL { a:s ?p ?o } } }';
    const first = parseQuery(text, { prefixes: { a: 'urn:1:' } });
    expect(parseQuery(text, { prefixes: { a: 'urn:1:', b: 'urn:3:' } })).toBe(first);
    expect(parseQuery(text, { prefixes: { a: 'urn:2:' } }).prefixes).toEqual({ a: 'urn:2:' });
    expect(() => parseQuery(text, { prefixes: { a: 'urn:2:' }, maxNesting: 1 })).toThrow('nested');
    expect(() => parseQuery(text)).toThrow('not declared');
  });
});

describe('user functions', () => {
  function functionsOf(definitions: Record<string, string>) {
    const functions = new Map<string, UserFunction>();
    for (const [name, expression] of Object.entries(definitions)) {
      const defined = defineFunction(
        `urn:x:${name}`,
        { parameters: ['x'], expression },
        { prefixes, functions },
      );
      functions.set(`urn:x:${name}`, JSON.parse(JSON.stringify(defined)));
    }
    return functions;
  }

  it('stores text that needs no prefix and no other function', async () => {
    const functions = functionsOf({ square: '?x * ?x', next: 'xsd:string(:square(?x + 1))' });
    const integer = '"1"^^<http://www.w3.org/2001/XMLSchema#integer>';
    expect(functions.get('urn:x:next')).toEqual({
      parameters: ['x'],
      expression: 'xsd:string(:square(?x + 1))',
      expanded: `<http://www.w3.org/2001/XMLSchema#string>(((?x + ${integer}) * (?x + ${integer})))`,
    });
    functions.delete('urn:x:square');
    expect(await select(empty, 'SELECT (:next(2) AS ?n) {}', { functions })).toEqual(['"9"']);
  });

  it('follows a new definition, and a first one', async () => {
    const answer = (definitions: Record<string, string>) =>
      select(empty, 'SELECT (:f(3) AS ?n) {}', { functions: functionsOf(definitions) });
    await expect(answer({})).rejects.toThrow('is not a function');
    expect([await answer({ f: '-?x' }), await answer({ f: '+?x' })]).toEqual([['-3'], ['3']]);
  });

  it('keeps the meaning of every kind of expression', async () => {
    const functions = functionsOf({
      has: 'BOUND(?x)',
      f: 'IF(!:has(1/0) && :has(?x + 1) && ?x NOT IN (<_:b>, "\\\\u0041\\n"), fn:concat(?x, "!"), 0)',
    });
    expect(await select(empty, 'SELECT (:f(3) AS ?n) {}', { functions })).toEqual(['"3!"']);
  });

  it.each([
    ['?x + ?y', 'Line 1, column 6: ?y is not a parameter.'],
    [':f(?x)', '<urn:x:f> is not a function.'],
    ['?x +', 'Expected an expression'],
    ['?x) AS (?y', 'Expected the end'],
    ['EXISTS { ?x ?x ?x }', "can't use EXISTS"],
    ['SUM(?x)', 'Aggregates are only allowed'],
  ])('refuses %s', (expression, message) => expect(() => functionsOf({ f: expression })).toThrow(message));

  it.each([
    ['f', ['x'], 'absolute IRI'],
    [`${prefixes.fn}abs`, ['x'], 'built in'],
    ['urn:f', ['x', '?x'], 'twice'],
    ['urn:f', ['a b'], 'not a variable name'],
  ])('refuses the signature %s%j', (iri, parameters, message) => {
    expect(() => defineFunction(iri, { parameters, expression: '1' })).toThrow(message);
  });

  it('refuses a call that expands without bound', () => {
    const text = `SELECT (${':f('.repeat(40)}1${')'.repeat(40)} AS ?n) {}`;
    expect(failure(() => parseQuery(text, { prefixes, functions: functionsOf({ f: '?x + ?x' }) })).code).toBe(
      'function-too-large',
    );
  });
});
