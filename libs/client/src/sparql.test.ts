import fc from 'fast-check';
import { Store } from 'oxigraph';
import { DataFactory } from 'n3';
import { describe, expect, it } from 'vitest';
import {
  blankNode,
  Change,
  joinSparql,
  literal,
  namedNode,
  quad,
  sparql,
  ValueError,
  variable,
} from './index.js';
import { sparqlText } from './sparql.js';
import { hostileText } from './testing/arbitraries.js';

const SEEDED = { seed: 10, numRuns: 500 };
const tidy = (text: unknown) => String(text).replace(/ +/g, ' ').trim();

/** What another implementation makes of the query. */
const valuesOf = (query: unknown) =>
  new Store().query(String(query)).map((row) => [row.get('a').value, row.get('b').value, row.size]);

describe('no string escapes a parameter', () => {
  it('as a literal, in a template or by name', () => {
    fc.assert(
      fc.property(hostileText, hostileText, (x, y) => {
        const inner = sparql`BIND(${y} AS ?b) # it's "open`;
        expect(valuesOf(sparql`SELECT * { BIND(${x} AS ?a) ${inner} }`)).toEqual([[x, y, 2]]);
        const named = sparqlText('SELECT * { BIND(?x AS ?a) BIND($y AS ?b) }', { x, y });
        expect(valuesOf(named)).toEqual([[x, y, 2]]);
      }),
      SEEDED,
    );
  });

  it('at a server that expands \\u before it parses', () => {
    const expand = (text: string) =>
      text.replace(/\\u([\da-f]{4})|\\U([\da-f]{8})/gi, (_all, short, long) =>
        String.fromCodePoint(parseInt(short ?? long, 16)),
      );
    fc.assert(
      fc.property(hostileText, (text) => {
        const query = sparql`SELECT * { BIND(${text} AS ?a) BIND(1 AS ?b) }`;
        expect(valuesOf(expand(String(query)))).toEqual([[text, '1', 2]]);
      }),
      SEEDED,
    );
  });

  it.each([
    ['an IRI', (text) => DataFactory.namedNode(`urn:${text}`), /^<urn:[^\0- <>"{}\\]*>$/],
    [
      'a datatype',
      (text) => ({ ...plain('Literal', 'x'), datatype: plain('NamedNode', `urn:${text}`) }),
      /^"x"\^\^<urn:[^\0- <>"{}\\]*>$/,
    ],
    [
      'a language',
      (text) => ({ ...plain('Literal', 'x'), language: `en${text}`, datatype: literal('', 'en').datatype }),
      /^"x"@[a-z\d-]+$/,
    ],
    ['a blank node', (text) => plain('BlankNode', text), /^<_:[^\0- <>"{}\\]+>$/],
    ['a variable', (text) => plain('Variable', text), /^\?[\w\u00b7-\u{effff}]+$/u],
  ])('as %s from another factory: it is one token, or refused', (_title, make, token) => {
    const outcomes = new Set();
    fc.assert(
      fc.property(hostileText, (text) => {
        let written;
        try {
          written = String(sparql`${make(text)}`).slice(1, -1);
        } catch (error) {
          expect(error).toBeInstanceOf(ValueError);
        }
        if (written !== undefined) expect(written).toMatch(token);
        outcomes.add(written === undefined);
      }),
      SEEDED,
    );
    expect(outcomes.size).toBe(2);
  });
});

function plain(termType: string, value: string) {
  return { termType, value, equals: () => false };
}

describe('the tag sparql', () => {
  it.each([
    [10, '10'],
    [-1n, '"-1"^^xsd:integer'],
    [1.5, '"1.5"^^xsd:double'],
    [-Infinity, '"-INF"^^xsd:double'],
    [true, '"true"^^xsd:boolean'],
    [new Date('2026-01-05T10:00Z'), '"2026-01-05T10:00:00.000Z"^^xsd:dateTime'],
    [new Date('-000044-03-15T00:00Z'), '"-0044-03-15T00:00:00.000Z"^^xsd:dateTime'],
    ['urn:a', '"urn:a"'],
    [literal('chat', 'FR'), '"chat"@fr'],
    [[namedNode('urn:a'), blankNode('b'), variable('c')], '<urn:a> <_:b> ?c'],
    [joinSparql([1, 'a'], sparql`,`), '1 , "a"'],
  ])('writes %s as %s', (value, expected) => {
    expect(tidy(sparql`${value}`).replace(/<http:.*#(\w+)>/, 'xsd:$1')).toBe(expected);
  });

  it.each([
    ['a string', () => sparql`FILTER(?a = "x${'v'}")`],
    ['a string', () => sparql`FILTER(?a = '''it's ' ${'v'}''')`],
    ['a string', () => sparql`FILTER(?a = "\"${'v'}")`],
    ['an IRI', () => sparql`?s ?p <urn:${'v'}/${'w'}>`],
    ['a comment', () => sparql`?s ?p ?o # ${'v'}`],
  ])('refuses a value inside %s', (place, make) => expect(make).toThrow(`is inside ${place}`));

  it('takes a value after what only looks open', () => {
    const text = sparql`<urn:a#it's> ex:b\#c "#" FILTER(?a <${1} && regex(?b, "\\d"))`;
    expect(tidy(text)).toBe(String.raw`<urn:a#it's> ex:b\#c "#" FILTER(?a < 1 && regex(?b, "\\d"))`);
  });

  it.each([undefined, null, {}, { termType: 'Variable', value: 'x' }, new Date(NaN), '\ud800'])(
    'refuses %s',
    (value) => {
      expect(() => sparql`${value}`).toThrow(ValueError);
    },
  );

  it('refuses a fragment that leaves a string open', () => expect(() => sparql`"open`).toThrow('not closed'));
});

describe('named parameters', () => {
  it('replace only whole variables, outside strings, IRIs and comments', () => {
    const text = sparqlText('?x ?xy "?x" <urn:a?x> ?constructor # ?x', { x: '?xy' });
    expect(tidy(text)).toBe('"?xy" ?xy "?x" <urn:a?x> ?constructor # ?x');
  });

  it('must all be used', () => expect(() => sparqlText('ASK { "?x" }', { x: 1 })).toThrow('no variable ?x'));
});

it('a change refuses a term that would break its row, and stays as it was', () => {
  const [a, bad] = [namedNode('urn:a'), DataFactory.blankNode('b .\nD <urn:x>')];
  const change = new Change().delete(quad(a, a, 'x\ny'));
  expect(() => change.add([quad(a, a, a), quad(a, a, bad)])).toThrow(ValueError);
  expect(String(change)).toBe('TX .\nD <urn:a> <urn:a> "x\\ny" .\nTC .\n');
});
