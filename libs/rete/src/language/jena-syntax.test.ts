import { describe, expect, it } from 'vitest';
import { CorollaryError, XSD } from '#rdf';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { includedUrls, parseRules } from '../index.js';
import { Dataset, datasetWith, EG, lines } from '../testing/dataset.js';

describe("Jena's syntax", () => {
  it.each([
    '[r: (?x :p ?y) -> (?y :q ?x)]',
    '[(?x :p ?y)->(?y :q ?x)]',
    '(?x, :p, ?y) -> (?y, :q, ?x).',
    'r: (?x :p ?y) -> (?y :q ?x)',
    '[r : (?x :p ?y) -> (?y :q ?x).',
    '[r: (?y :q ?x) <- (?x :p ?y)] -> table(:q). -> tableAll().',
    '[r: (?x :p ?y) -> (?y :q ?x)] [r: (?x :other ?y) -> (?y :q ?x)]',
    `[(?x ${EG}p ?y) -> (?y <${EG}q> ?x)]`,
    '# one\n  # two\n// three\n[(?x :p ?y) # four\n -> (?y :q ?x)] // five',
    '\uFEFF[règle: (?é :p ?日本)\r\n -> (?日本 :q ?é)]\r',
    '[(?x :p ?y) -> [(?y :q ?z) <- (?z :p ?y)]]',
    '[(?x :p ?y) -> (?y :hidden pair(?x 1))] [(?y :hidden pair(?x 01)) -> (?y :q ?x)]',
    ...[
      '@prefix e: <%>.',
      '@prefix e <%>',
      '  @PREFIX e:<%> . trailing',
      '@prefix e: %',
      'PREFIX e: <%>',
      '@prefix e: <urn:x>\n@prefix e : <%> ;',
    ].map((declaration) => `[(?x e:p ?y) -> (?y e:q ?x)]\n${declaration.replace('%', EG)}`),
    `@prefix e: <${EG}> . [(?x e:p ?y) -> (?y e:q ?x)]`,
  ])('reads %j', (text) => {
    expect(datasetWith(text, ':a :p :b .').deductions()).toEqual(lines(':b :q :a .'));
  });

  it.each([
    ["'it\\'s'", '"it\'s"'],
    ['"a (b), c] # d"', '"a (b), c] # d"'],
    ["'a\\nb\\\\d\\u00e9'", '"a\\nb\\\\dé"'],
    ["'chat'@fr-CA", '"chat"@fr-ca'],
    ['<_:a.é>', '_:a.é'],
    ["'1'^^xsd:int", '"1"^^xsd:int'],
    [`'1'^^<${XSD}int>`, '"1"^^xsd:int'],
    [`'1'^^${XSD}int`, '"1"^^xsd:int'],
    ...['3000000000', '-1.50', '1e3', '.5', 'true', '_:node'].map((term) => [term, term]),
  ])('reads the term %s', (term, expected) => {
    expect(datasetWith(`-> (:s a ${term}).`).deductions()).toEqual(lines(`:s a ${expected} .`));
  });

  it('runs a file as tutorials write them', () => {
    const rules = `@prefix : <${EG}> .
      [hasStudentRule:
        (?student :takesCourse ?course)
        (?lecturer :teachesCourse ?course)
          -> (?lecturer :hasStudent ?student)]
      [pensionerRule: (?person :hasAge ?age) greaterThan(?age, 60) -> (?person a :Pensioner)]`;
    const dataset = datasetWith(
      rules,
      ':Peet :takesCourse :CS ; :hasAge 90 . :Ruth :teachesCourse :CS ; :hasAge 60 .',
    );
    expect(dataset.deductions()).toEqual(lines(':Ruth :hasStudent :Peet . :Peet a :Pensioner .'));
  });

  it('resolves bare words against the base', () => {
    const dataset = datasetWith('[(?x p ?y) -> (?y <q> ?x)]', ':a <http://e.org/p> :b .', {
      base: 'http://e.org/',
    });
    expect(dataset.deductions()).toEqual(lines(':b <http://e.org/q> :a .'));
  });

  it.each([
    ['[r: (?x :p) -> (?x :q ?x)]', 1, 5, 'has 2 terms'],
    ['\n[r: (?x no:p ?y) -> ]', 2, 9, '@prefix no:'],
    ["[r: (?x :p 'open) -> ]", 1, 12, 'not closed'],
    ['[r: (?x :p ?y) -> (?x :q ?y)', 1, 29, '"]"'],
    ['[r: (?x :p ?y) (?x :q ?y)]', 1, 26, '"->"'],
    ['[r: (?x :p :a|b) -> ]', 1, 12, 'Percent-encode'],
    ["[r: (?x :p 'a'^^rdf:langString) -> ]", 1, 12, 'needs a language tag'],
    ['[r: (?x :p *) -> ]', 1, 12, 'not a wildcard'],
    ['[r: (?x :p ?y) greaterThen(?y 1) -> ]', 1, 16, 'Did you mean greaterThan()'],
    ['[r: (?x :p ?y) sum(?y 1) -> ]', 1, 16, 'takes 3 arguments'],
    ['[r: (?x :p ?y) -> lessThan(?y 1)]', 1, 19, "can't be in a rule's head"],
    ['[r: (?x :p ?y) lessThan(?z 1) -> ]', 1, 16, 'needs a value for ?z'],
    ['[r: (?x :q ?z) <- (?x :p ?y)]', 1, 1, 'binds ?z'],
    ["[r: (?x :p ?y) regex(?y '(') -> ]", 1, 1, 'regular expression'],
    ['@include <http://e.org/more.rules>', 1, 1, "can't be included"],
    [`[r: (?x :p ${'f('.repeat(100_000)}`, 1, 77, 'nested more than'],
    ['[(?x :p ?y) -> '.repeat(100_000), 1, 496, 'nested more than'],
  ])('places the error in case %#, with a hint', (text, line, column, hint) => {
    expect(() => parseRules(text, { prefixes: { '': EG } })).toThrow(
      expect.objectContaining({ line, column, message: expect.stringContaining(hint) }),
    );
  });

  it.each(['remove', 'drop'])('refuses %s, and shows the update that does the job', (name) => {
    expect(() => parseRules(`[r: (?x eg:old ?y) -> (?x eg:new ?y) ${name}(0)]`)).toThrow(
      `DELETE { ?x <${EG}old> ?y } INSERT { ?x <${EG}new> ?y } WHERE { ?x <${EG}old> ?y }`,
    );
  });

  it('reports just the fallback prefixes that it used', () => {
    const text =
      '@prefix own: <urn:own:> [(?x own:p ?y) (\\sparql ASK { ?x b:p ?y } \\sparql) -> (?x a:q ?y)]';
    const prefixes = { a: 'urn:a:', b: 'urn:b:', own: 'urn:other:', unused: 'urn:u:' };
    expect(parseRules(text, { prefixes }).usedPrefixes).toEqual({ a: 'urn:a:', b: 'urn:b:' });
  });

  it('includes files, each once, and regimes', () => {
    const text = '@include <RDFS>.\n@include <urn:more>.';
    const includes = { 'urn:more': '@include urn:more\n[(?x a :B) -> (?x :p :b)]' };
    expect(includedUrls(text)).toEqual(['urn:more']);
    expect(datasetWith(text, ':a a :A . :A rdfs:subClassOf :B .', { includes }).holds(':a :p :b .')).toBe(
      true,
    );
  });
});

describe('a damaged rule file is read, or refused with its place', () => {
  const SOURCES = {
    jena: String.raw`@prefix e: <urn:e:> . [r: (?x e:p f(?y 'a'@en)) noValue(?x e:q) sum(?y 1.5 ?z) listEntry(?x ?i ?m) regex(?m 'a(.)' ?g)
      makeTemp(?t) -> (?x e:r '1'^^xsd:int) print(?z) [(?t a ?g) <- (?x e:s ?i)]] (\\\sparql SELECT ?s { ?s e:p+ ?o } \\\sparql) -> (?s a e:T).`,
    n3: '@prefix e: <urn:e:> . { ?x e:p [ e:q (1 ?y) ], "a"@en . (?y 2) math:sum ?z . ?z list:in (1 2) } => { ?x e:r ?z ; a _:b } . e:a e:p 1 .',
  };

  it.each(['jena', 'n3'] as const)('in %s', (syntax) => {
    for (const seed of seeds(600)) {
      const random = new Random(seed);
      const parts = SOURCES[syntax].split(/\b|(?=\W)/);
      random.several(1, 3, () =>
        parts.splice(
          random.below(parts.length),
          random.below(3),
          ...random.several(0, 1, () => random.pick(parts)),
        ),
      );
      const text = parts.join('');
      try {
        new Dataset().setRules(text, 'rules', { syntax });
      } catch (error) {
        expect(error, text).toBeInstanceOf(CorollaryError);
        if ((error as CorollaryError).code !== 'unstratifiable')
          expect(error, text).toMatchObject({ line: expect.any(Number), column: expect.any(Number) });
      }
    }
  });
});
