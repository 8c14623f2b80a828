import { describe, expect, it } from 'vitest';
import { Dataset, datasetWith, EG, lines } from '../testing/dataset.js';

const DATA = ':s :list (1 :b "c") ; :other ("c" 01 :b) ; :short (1) ; :v 1, 01, 1.0, 2, :node .';
const results = (clauses: string, head = '(:s :is ?r)') =>
  datasetWith(
    `[(:s :list ?list) (:s :other ?other) (:s :short ?short) ${clauses} -> ${head}]`,
    DATA,
  ).deductions();

describe('builtins', () => {
  it.each([
    ['sum(0.1 0.2 ?r)', '0.3'],
    ['sum(9007199254740993 1 ?r)', '9007199254740994'],
    ["sum('1'^^xsd:int 1e0 ?r)", '2.0E0'],
    ['difference(1 2.5 ?r)', '-1.5'],
    ['product(1.5 2 ?r)', '3.0'],
    ['quotient(-7 2 ?r)', '-3'],
    ['quotient(7.0 2 ?r)', '3.5'],
    ['min(01 1 ?r)', '01'],
    ['max(01 1.0 ?r)', '1.0'],
    ['addOne(1.5 ?r)', '2.5'],
    ['addOne(?r 1)', '0'],
    ["strConcat('a'@en 1 :b ?r)", `"a1${EG}b"`],
    ["uriConcat(:a '/b c' 1 ?r)", `<${EG}a/b%20c1>`],
    [
      String.raw`regex('ab12' '[a-z]+(\\d+)(x)?' ?d ?x ?surplus) unbound(?surplus) strConcat(?d ?x ?r)`,
      '"12"',
    ],
    ['countLiteralValues(:s :v ?r)', '2'],
    ['countLiteralValues(:s :none ?r)', '0'],
    ['listLength(?list ?r)', '3'],
    ['listLength(rdf:nil ?r)', '0'],
    ['listEntry(?list 1 ?r)', ':b'],
    ['listEntry(?list ?r :b)', '1'],
    ['listContains(?list ?r)', '1, :b, "c"'],
  ])('%s gives %s', (clauses, expected) => {
    expect(results(clauses)).toEqual(lines(`:s :is ${expected} .`));
  });

  it.each([
    "isLiteral('a') notLiteral(:a) notLiteral(?free) isBNode(?list) notBNode(:a) isFunctor(f(1)) notFunctor(1)",
    'bound(?list 1) unbound(?free ?too)',
    "equal(1 1e0) equal('01'^^xsd:byte 1.0) notEqual(1 '1') notEqual('a'@en 'a') notEqual(?free 1)",
    "equal('2020-01-01T01:00:00+01:00'^^xsd:dateTime '2020-01-01T00:00:00Z'^^xsd:dateTime)",
    "lessThan(9 10) greaterThan(1.5 1) le(1 1.0) ge(1 1) lessThan('2020-01-01'^^xsd:date '2020-01-03T00:00:00Z'^^xsd:dateTime)",
    "sum(1 1 '02'^^xsd:int) listLength(?list 3.0)",
    "isDType(1 xsd:byte) isDType('a' rdfs:Literal) notDType(300 xsd:byte) notDType('x'^^xsd:int xsd:int) notDType(:a xsd:int)",
    'listContains(?list 1.0) listNotContains(?list 2) listEqual(?list ?other) listNotEqual(?list ?short)',
    'noValue(:s :v 3) noValue(?any :none) noValue(:node ?any)',
    'makeSkolem(?a 1 :b) makeSkolem(?a 1 :b) makeSkolem(?b :b 1) notEqual(?a ?b) makeInstance(:s :p :C ?c) isBNode(?c)',
  ])('%s passes', (clauses) => {
    expect(results(clauses, '(:s :is true)')).toHaveLength(1);
  });

  it.each([
    ...[
      'isLiteral(?free)',
      'notLiteral(f(1))',
      'bound(?free)',
      'unbound(?list)',
      'equal(?free ?free)',
      'equal(1 2)',
    ],
    ...[
      "lessThan('a' 'b')",
      "lessThan('x'^^xsd:int 1)",
      "sum('x'^^xsd:int 1 ?r)",
      'sum(:a 1 ?r)',
      'sum(1 1 3)',
      'quotient(1 0 ?r)',
    ],
    ...[
      "regex('abc' 'b')",
      'listLength(?list 2)',
      'listEntry(?list 3 ?r)',
      'listEntry(?list 0 2)',
      'listLength(:s ?r)',
    ],
    ...[
      'listEqual(?list ?short)',
      'listNotContains(?list 01)',
      "uriConcat('no scheme' ?r)",
      'noValue(:s :v 2.0)',
      'now(?r)',
    ],
  ])('%s fails the match, and not the write', (clauses) => {
    expect(results(clauses, '(:s :is true)')).toEqual([]);
  });

  it.each([
    ['listMapAsObject(:s :has ?list)', ':s :has 1, :b, "c" .'],
    ['listMapAsSubject(?list :in :s)', ':b :in :s .'],
    ['assertDisjointPairs(?list)', ':b owl:differentFrom 1, "c" .'],
  ])('%s concludes %s', (head, expected) => {
    expect(results('', head)).toEqual(lines(expected));
  });

  it('gives a circular list no length', () => {
    const dataset = datasetWith(
      '[(:s :list ?l) listLength(?l ?n) -> (:s :is ?n)]',
      ':s :list :l . :l rdf:first 1 ; rdf:rest :l .',
    );
    expect(dataset.deductions()).toEqual([]);
    dataset.change(':l rdf:rest :l .', ':l rdf:rest rdf:nil .');
    expect(dataset.deductions()).toEqual(lines(':s :is 1 .'));
  });

  it('hides the deductions that mention a term, while the reason lasts', () => {
    const dataset = datasetWith(
      '[(?x :p ?y) -> (?y :q ?x)] [(?y :q ?x) -> (?x a :Seen)] [(?x a :Secret) -> hide(?x)]',
      ':a :p :b .',
    );
    expect(dataset.add(':b a :Secret .')).toEqual([`-${lines(':b :q :a .')}`]);
    expect(dataset.delete(':b a :Secret .')).toEqual([`+${lines(':b :q :a .')}`]);
  });

  it('prints once for each new match', () => {
    const printed: string[] = [];
    const dataset = new Dataset({ print: (line) => printed.push(line) });
    dataset.setRules("[(?x :p ?y) -> print('saw' ?x)]");
    dataset.add(':a :p :b .');
    dataset.delete(':a :p :b .');
    expect(printed).toEqual([`"saw" <${EG}a>`]);
  });

  it('makes a task overdue when the clock passes its date, and undoes a tick that is rolled back', () => {
    const dataset = datasetWith(
      '[(?x :due ?due) now(?now) lessThan(?due ?now) -> (?x a :Overdue)]',
      ':a :due "2030-01-02T00:00:00Z"^^xsd:dateTime .',
    );
    const tick = (time: string) => dataset.transact(() => dataset.reasoner.setClock(time));
    expect(tick('2030-01-01T00:00:00Z')).toEqual([]);
    dataset.reasoner.setClock('2031-01-01T00:00:00Z');
    dataset.reasoner.settle();
    dataset.reasoner.rollback();
    expect(tick('2030-01-03T00:00:00Z')).toEqual([`+${lines(':a a :Overdue .')}`]);
    expect(tick('2030-01-04T00:00:00Z')).toEqual([]);
    expect(() => tick('soon')).toThrow('not a time');
    dataset.setRules(undefined);
    expect(dataset.reasoner.usesClock).toBe(false);
  });
});

describe('blank nodes that rules make', () => {
  function nodesOf(rule: string) {
    const dataset = new Dataset();
    dataset.setRules(rule);
    dataset.add(':a :p :b .');
    return dataset.deductions().map((line) => line.split(' ')[2]);
  }

  // Stored logs hold these labels.
  it.each([
    ['[(?x :p ?y) -> (?x :q ?new)]', '_:r2cbc456a99d9af60bba4fb296f335bd8'],
    ['[(?x :p ?y) makeTemp(?new) -> (?x :q ?new)]', '_:raa8ba4114ad3648c43dab739e3886b87'],
    ['[(?x :p ?y) noValue(?x :q) makeTemp(?new) -> (?x :q ?new)]', '_:r32aa1c9dfb006174f7ae830699955aa8'],
    ['[(?x :p ?y) makeSkolem(?new ?x 1) -> (?x :q ?new)]', '_:r3095346e5193d85b6038e71f38150bf1'],
    ['[(?x :q ?new) <- (?x :p ?y) makeInstance(?x :q :C ?new)]', '_:r7df1daf151b77edc67cd87dcc506c728'],
    ['[(\\sparql SELECT ?x { ?x :p ?y } \\sparql) -> (?x :q ?new)]', '_:rc87e96ce4331119493fa809c61cf6268'],
  ])('have the same label in every release: %s', (rule, label) => {
    expect(nodesOf(rule)).toEqual([label]);
  });

  it("do not depend on the rule's name, layout or prefixes", () => {
    const rule = '[(?x :p ?y) -> (?x :q ?new)]';
    expect(nodesOf(`\n[named: (?x, eg:p, ?y)\n->(?x <${EG}q> ?new)]`)).toEqual(nodesOf(rule));
  });
});

describe('custom builtins', () => {
  const rule = '[(?x :name ?n) isLong(?n) shout(?n ?loud) -> (?x :shouts ?loud)]';
  const isLong = { inputs: 1, evaluate: (term: string) => term.length > 5 };
  const shout = { inputs: 1, outputs: 1, evaluate: (term: string) => [term.toUpperCase()] };

  it('are maintained like the others, and can be redefined', () => {
    const dataset = datasetWith(rule, ':a :name "Ada", "Augusta" .', { builtins: { isLong, shout } });
    expect(dataset.deductions()).toEqual(lines(':a :shouts "AUGUSTA" .'));
    dataset.setRules(rule, 'rules', { builtins: { shout, isLong: { inputs: 1, evaluate: () => true } } });
    dataset.delete(':a :name "Augusta" .');
    expect(dataset.deductions()).toEqual(lines(':a :shouts "ADA" .'));
  });

  it('must return terms', () => {
    const builtins = { isLong, shout: { ...shout, evaluate: () => ['no quotes'] } };
    expect(() => datasetWith(rule, ':a :name "Augusta" .', { builtins })).toThrow(
      'shout() returned ["no quotes"]',
    );
  });
});
