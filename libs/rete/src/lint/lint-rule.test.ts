import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseRules } from '../parse-rules.js';

function warningsOf(text: string, options = {}) {
  const warnings = [];
  parseRules(text, {
    prefixes: { '': 'urn:x:' },
    onWarning: (warning) => warnings.push(warning),
    ...options,
  });
  return warnings;
}

const syntaxOf = (text: string) => ({ syntax: text.startsWith('{') ? 'n3' : 'jena' });

describe('rule warnings', () => {
  it('names the nearest variable, at the place of the misspelt one', () => {
    expect(warningsOf('\n[(?person :age ?a) -> (?persno a :Aged)]')).toEqual([
      {
        code: 'unbound-variable',
        detail: expect.stringContaining('Did you mean ?person?'),
        line: 2,
        column: 24,
      },
    ]);
    expect(warningsOf('{ ?person :age ?a } =>\n{ :x :knows\n  ?persno } .', { syntax: 'n3' })).toEqual([
      {
        code: 'unbound-variable',
        detail: expect.stringContaining('Did you mean ?person?'),
        line: 3,
        column: 3,
      },
    ]);
  });

  it.each([
    ['[(?p :age ?a) -> (?x a :Aged)]', 'unbound-variable', '?x'],
    ['[(?a :parent ?b) -> (?b :child ?c)]', 'unbound-variable', 'mean ?a?'],
    ['[(?x :name ?name) -> (?x :label ?Name) (?x :title ?name)]', 'unbound-variable', 'mean ?name?'],
    ['[(?x :n ?n) regex(?n, "a.*", ?rest) -> (?x :rest ?rest)]', 'unbound-variable', 'no group'],
    ['[(?person a :P) noValue(?persno :banned) -> (?person a :Voter)]', 'misspelt-variable', 'mean ?person?'],
    ['[(?order :by ?buyer) (?byuer :in ?city) -> (?order :to ?city)]', 'misspelt-variable', 'mean ?buyer?'],
    ['[(?p :age ?age) equal(?aeg, 3) -> (?p a :A)]', 'never-passes', 'mean ?age?'],
    ['[(?p :age ?a) isLiteral(?b) sum(?a, 1, ?b) -> (?p :next ?b)]', 'never-passes', 'binds ?b'],
    ['[(?p :age ?a) unbound(?a) -> (?p a :A)]', 'never-passes', 'always bound'],
    ['[(?p :age ?a) greaterThan(?a, "18") -> (?p a :A)]', 'never-passes', '"18" is text'],
    ['[(?p :on ?d) le(?d, "soon"^^xsd:date) -> (?p a :A)]', 'never-passes', 'ill-formed'],
    ['[(?p :on ?d) now(?t) lessThan(?t, 2030) -> (?p a :A)]', 'never-passes', 'date or time'],
    ['[(?p :on ?d) sum(?d, "P1D", ?e) -> (?p :due ?e)]', 'never-passes', 'a duration'],
    ['[(?p :on ?d) now(?t) sum(?t, 30, ?e) le(?d, ?e) -> (?p a :A)]', 'never-passes', 'by a duration'],
    ['[(?p :on ?d) now(?t) difference(?t, ?d, ?a) ge(?a, 30) -> (?p a :A)]', 'never-passes', 'a number'],
    ['[(?p :n ?n) regex(?n, "(.*)", ?g) ge(?g, 5) -> (?p a :A)]', 'never-passes', '?g is text'],
    ['[(?p :age ?a) ge(?p, 18) -> (?p a :A)]', 'never-passes', '?p is an IRI'],
    ['[(?p :age ?a) isDType(?a, "xsd:int") -> (?p a :A)]', 'never-passes', 'needs an IRI'],
    ['[(?p :age ?a) lessThan(2, 1) -> (?p a :A)]', 'never-passes', 'constants'],
    ['[(?p :age ?a) notEqual(?a, ?a) -> (?p a :A)]', 'never-passes', 'itself'],
    ['[(?p :age ?a) quotient(?a, 0, ?b) -> (?p :b ?b)]', 'never-passes', 'zero'],
    ['[(?p :age ?a) lessThan(?a, 18) lessThan(65, ?a) -> (?p a :A)]', 'never-passes', 'two rules'],
    ['[(?p :in ?c) equal(?c, :a) equal(?c, :b) -> (?p a :A)]', 'never-passes', 'two rules'],
    ['[(?p :age ?a) noValue(?p :age) -> (?p a :A)]', 'never-passes', 'just such a triple'],
    ['{ ?p :age ?a . ?a math:greaterThan "18" } => { ?p a :A } .', 'never-passes', 'is text'],
    ['[(?p :knows ?other) notEqual(?p, ?othre) -> (?p :met ?other)]', 'always-passes', 'mean ?other?'],
    ['[(?p :age ?a) -> ]', 'empty-head', 'nothing follows'],
  ])('warns of %s', (text, code, words) => {
    expect(warningsOf(text, syntaxOf(text))).toContainEqual(
      expect.objectContaining({ code, detail: expect.stringContaining(words), line: 1 }),
    );
  });

  it.each([
    '[(?x a :Person) -> (?x :parent ?y)]',
    '[(?x :age ?a) -> (?x :card ?c) (?c a :Card)]',
    '[(?x :age ?a) makeTemp(?y) -> (?y a :Aged)]',
    '[(?x a :E) noValue(?x :desk ?d) -> (?x :desk ?d)]',
    '[(?x :p ?class1) (?x :q ?class2) (?class2 a :C) -> (?x a :A)]',
    '[(?x :on ?date) (?x :at ?rate) -> (?x :pays ?rate)]',
    '[(?p :age ?a) ge(?a, 18) le(?a, 18) lessThan(?a, 65.5) -> (?p a :A)]',
    '[(?p :on ?d) now(?t) lessThan(?d, ?t) ge(?d, "2020-01-01"^^xsd:date) -> (?p a :A)]',
    '[(?p :age ?a) -> (?a :ageOf ?p)] [(?a :ageOf ?p) ge(?a, 18) -> (?p a :A)]',
    '[(?p :knows ?q) noValue(?q :knows ?p) noValue(?any :knows ?any) -> (?p :admires ?q)]',
    '[(\\\\\\sparql SELECT ?p ?n { ?p a :P OPTIONAL { ?p :n ?n } } \\\\\\sparql) unbound(?n) -> (?p a :A)]',
    '[(?p :age ?a) quotient(?a, 0e0, ?b) -> (?p :b ?b)]',
    '{ ?p :age [] } => { ?p :card [ a :Card ] } .',
    '{ ?p :age ?a . ?b math:lessThan 9 . (?a 1) math:sum ?b } => { ?p :next ?b } .',
  ])('has nothing to say of %s', (text) => {
    expect(warningsOf(text, syntaxOf(text))).toEqual([]);
  });

  it("points at the include that has the fault, and knows nothing of the caller's builtins", () => {
    const includes = { 'urn:more': '\n[(?p :age ?a) equal(?a, ?b) -> (?p :b ?b)]' };
    expect(warningsOf('@include <urn:more> .', { includes })).toMatchObject([
      { line: 1, detail: expect.stringContaining('In <urn:more>, line 2') },
    ]);
    const builtins = { equal: { inputs: 1, outputs: 1, evaluate: () => undefined } };
    expect(warningsOf('@include <urn:more> .', { includes, builtins })).toEqual([]);
  });

  it("has nothing to say of the project's regimes and examples", () => {
    const files = ['../../regimes', '../../../../examples'].flatMap((path) => {
      const folder = join(import.meta.dirname, path);
      const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
      return names.filter((name) => name.endsWith('.rules')).map((name) => join(folder, name));
    });
    expect(files.length).toBeGreaterThan(10);
    expect(files.flatMap((file) => warningsOf(readFileSync(file, 'utf8')))).toEqual([]);
  });
});
