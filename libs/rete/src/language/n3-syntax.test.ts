import { describe, expect, it } from 'vitest';
import { parseRules } from '../index.js';
import { datasetWith, EG, lines } from '../testing/dataset.js';

const n3 = (rules: string, data = '') => datasetWith(rules, data, { syntax: 'n3' });

describe('Notation3', () => {
  it.each([
    '{ ?x :p ?y } => { ?y :q ?x } .',
    '{ ?y :q ?x . } <= { ?x :p ?y . } .',
    `PREFIX e: <${EG}>\n{ ?x e:p ?y ; e:p [] } log:implies { ?y e:q ?x } .`,
    '{ ?x :p _:b . _:b log:equalTo ?y } => { ?y :q ?x } .',
    ':b :q :a .',
    '{} => { :b :q :a } .',
  ])('reads %j', (text) => {
    expect(n3(text, ':a :p :b .').deductions()).toEqual(lines(':b :q :a .'));
  });

  it.each([
    ['?t math:greaterThan 5 . (?s 2) math:product ?t . (1 2 0.5) math:sum ?s . ?t log:equalTo ?r', '7.0'],
    ['(7 2) math:quotient ?r', '3.5'],
    ['(7 2) math:integerQuotient ?r', '3'],
    ['(7 2) math:remainder ?r', '1'],
    ['(7 2) math:difference ?r', '5'],
    ['(7 2) math:exponentiation ?r', '49'],
    ['-2.5 math:absoluteValue ?a . ?a math:rounded ?b . ?b math:negation ?r', '-3'],
    ['2.5 math:floor ?r ; math:ceiling 3 ; math:notLessThan 2.5 ; math:notEqualTo 2', '2'],
    [
      '("a" 1 "b") string:concatenation ?r . ?r string:startsWith "a" ; string:containsIgnoringCase "B" ; string:matches "1"',
      '"a1b"',
    ],
    ['("abc" "b(.)") string:scrape ?r', '"c"'],
    ['("abc" "(b)" "$1$1") string:replace ?t . ?t string:length ?r', '4'],
    ['?r log:uri "urn:x"', '<urn:x>'],
    ['("1" xsd:int) log:dtlit ?r', '"1"^^xsd:int'],
    ['(7 8 9) list:length ?r', '3'],
    ['?r list:in (1 2 3) . ?r math:lessThan 3', '1, 2'],
  ])('computes %s', (premise, expected) => {
    expect(n3(`{ ${premise} } => { :s :is ?r } .`).deductions()).toEqual(lines(`:s :is ${expected} .`));
  });

  it('makes no rdf:langString without a language', () => {
    expect(n3('{ ("a" rdf:langString) log:dtlit ?r } => { :s :is ?r } .').deductions()).toEqual([]);
  });

  it("keeps the blank nodes of one file's axioms apart from another's", () => {
    const dataset = datasetWith('[(?x :p ?n) (?y :p ?n) notEqual(?x ?y) -> (?x :shares ?y)]');
    for (const name of ['a', 'b'])
      dataset.setRules(`:${name} :p [], _:x, (1) .`, name, { syntax: 'n3', scope: name });
    expect(dataset.deductions().filter((line) => line.includes('shares'))).toEqual([]);
    expect(dataset.deductions()).toHaveLength(10);
  });

  it('gives each list of an axiom its own cells', () => {
    const rules = ':a :p (1 2) ; :q (3) . { :a :q ?list . ?m list:in ?list } => { :a :has ?m } .';
    const deductions = datasetWith(rules, '', { syntax: 'n3', scope: 'a' }).deductions();
    expect(deductions.filter((line) => line.includes('has'))).toEqual(lines(':a :has 3 .'));
  });

  it('keeps the labels of a file that was stored without a scope', () => {
    const labels = n3(':a :p [], _:x, (1) .')
      .deductions()
      .join(' ')
      .match(/_:[\w-]+/g);
    expect(new Set(labels)).toEqual(new Set(['_:n3-0', '_:x', '_:n3-1-1-0']));
  });

  it('takes <_:label> for the stored node, in an axiom, a premise and a conclusion', () => {
    const rules = '<_:x> :p 1 . _:x :p 2 . { <_:x> :p ?n } => { <_:y> :q ?n } .';
    const deductions = datasetWith(rules, '', { syntax: 'n3', scope: 'a' }).deductions();
    expect(deductions.filter((line) => line.includes(`${EG}q`))).toEqual([
      expect.stringMatching(/^_:y .*"1"/),
    ]);
  });

  it('matches lists in the data', () => {
    const dataset = n3(
      '{ ?x :pair (?a ?b) } => { ?a :before ?b } . { ?x :pair ?l . ?m list:in ?l } => { ?m :in ?x } .',
      ':x :pair (:a :b) .',
    );
    expect(dataset.deductions()).toEqual(lines(':a :before :b ; :in :x . :b :in :x .'));
  });

  it('makes a node for each match where the conclusion has a blank one', () => {
    expect(
      new Set(
        n3('{ ?x a :P } => { ?x :mother [] } .', ':a a :P . :b a :P .')
          .deductions()
          .map((line) => line.split(' ')[2]),
      ).size,
    ).toBe(2);
  });

  it('reports a conclusion of false as an error', () => {
    expect(
      n3('{ ?x :age ?n . ?n math:lessThan 0 } => false .', ':a :age -1 .').reasoner.violations(),
    ).toMatchObject([{ severity: 'error', rule: 'line 1' }]);
  });

  it.each([
    ['{ ?x <urn:p> ?y }\n => { ?y no:q ?x } .', 2, 10, 'not declared'],
    ['{ ?x <urn:p> ?y .\n  ?y math:greaterThen 1 } => {} .', 2, 3, 'math:greaterThan'],
    ['{ ?x log:notIncludes { ?x a ?y } } => {} .', 1, 3, 'log:notIncludes is not supported'],
    ['<urn:s> <urn:p> "a"^^rdf:langString .', 1, 17, 'needs a language tag'],
    ['{ ?y math:lessThan 1 } => {} .', 1, 3, 'needs a value for ?y'],
    ['{ ?x a ?y } => { ?y a ?x }', 1, 27, 'Expected "."'],
    ['('.repeat(100_000), 1, 65, 'nested more than'],
  ])('places the error in case %#', (text, line, column, hint) => {
    expect(() => parseRules(text, { syntax: 'n3' })).toThrow(
      expect.objectContaining({ line, column, message: expect.stringContaining(hint) }),
    );
  });
});
