import { describe, expect, it } from 'vitest';
import { parseRules, type Proof, type Regime } from '../index.js';
import { Dataset, EG, lines, PREFIXES, turtle } from '../testing/dataset.js';

const sparql = (query: string) => `(\\\\\\sparql ${query} \\\\\\sparql)`;

function under(regime: Regime, rules: string, data = '') {
  const dataset = new Dataset();
  dataset.transact(() => {
    dataset.reasoner.setRegime(regime);
    dataset.reasoner.setRules('rules', parseRules(rules, { prefixes: PREFIXES }));
    for (const triple of turtle(data)) dataset.write(true, triple);
  });
  return dataset;
}

/** The deductions with this property, or of this class. */
const about = (dataset: Dataset, name: string) =>
  dataset
    .deductions()
    .filter((line) => line.split(' ').slice(1).includes(`<${EG}${name}>`) && !line.includes('rdf-schema#'));
const refusal = (...parts: string[]) =>
  expect.objectContaining({
    code: 'unstratifiable',
    message: expect.toSatisfy((message: string) => parts.every((part) => message.includes(part))),
  });
const repeat = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join(' ');

const TASKS = `[blocked: (?t :sub ?s) noValue(?s a :Done) -> (?t a :Blocked)]
  [done: (?t :finished true) noValue(?t a :Blocked) -> (?t a :Done)]`;
const COSTS = `[price: (?p :price ?c) -> (?p :cost ?c)]
  [sum: ${sparql('SELECT ?p (SUM(?n * ?c) AS ?total) { ?p :line ?l . ?l :part ?q ; :quantity ?n . ?q :cost ?c } GROUP BY ?p')} -> (?p :cost ?total)]`;
const line = (whole: string, quantity: number, part: string) =>
  `${whole} :line ${whole}_${part.slice(1)} . ${whole}_${part.slice(1)} :part ${part} ; :quantity ${quantity} .`;
const paths = (name: string, more = '') =>
  `[path: ${sparql(`SELECT ?x (${name}(?d + 1) AS ?best) { ?y :to ?x ; :distance ?d FILTER(?x != :start) ${more} } GROUP BY ?x`)} -> (?x :distance ?best)]`;
const GAME = `[win: (?x :move ?y) (?y a :Lost) -> (?x a :Won)] [lose: (?x :at ?place) noValue(?x a :Won) -> (?x a :Lost)]`;

describe.each(['none', 'rdfs', 'owl-rl'] as const)('rounds under the regime %s', (regime) => {
  it('give each kind its default, and refuse only a thing that is both', () => {
    const rules =
      '[(?x a :Dog) noValue(?x, :legs) -> (?x :legs 4)] [(?x a :Bird) noValue(?x, :legs) -> (?x :legs 2)]';
    const dataset = under(
      regime,
      rules,
      ':rex a :Dog . :tweety a :Bird . :chimera a :Dog, :Bird ; :legs 6 .',
    );
    expect(about(dataset, 'legs')).toEqual(lines(':rex :legs 4 . :tweety :legs 2 .'));
    expect(() => dataset.add(':rex a :Bird .')).toThrow(
      refusal(
        '(:rex :legs 2), (:rex :legs 4).',
        'the rule at line 1, column 1 of "rules"',
        'line 1, column 50 of',
      ),
    );
    expect(() => dataset.delete(':chimera :legs 6 .')).toThrow(refusal('(:chimera :legs 4)'));
    expect(dataset.add(':polly a :Bird .')).toContain(`+${lines(':polly :legs 2 .')}`);
  });

  it.each([
    TASKS,
    `[${sparql('SELECT ?t { ?t :finished true FILTER NOT EXISTS { ?t :sub ?s FILTER NOT EXISTS { ?s a :Done } } }')} -> (?t a :Done)]`,
  ])('let done rise through a tree, and fall again', (rules) => {
    const dataset = under(
      regime,
      rules,
      ':a :sub :b, :c ; :finished true . :b :sub :d ; :finished true . :c :finished true .',
    );
    expect(about(dataset, 'Done')).toEqual(lines(':c a :Done .'));
    dataset.add(':d :finished true .');
    expect(about(dataset, 'Done')).toEqual(lines(':a a :Done . :b a :Done . :c a :Done . :d a :Done .'));
    dataset.delete(':d :finished true .');
    expect(about(dataset, 'Done')).toEqual(lines(':c a :Done .'));
  });

  it('roll up a bill of materials, and refuse a part that contains itself', () => {
    const data = `:spoke :price 2 . :bell :price 5 . ${line(':wheel', 30, ':spoke')} ${line(':bike', 2, ':wheel')} ${line(':bike', 1, ':bell')}`;
    const dataset = under(regime, COSTS, `${data} :cost a owl:FunctionalProperty .`);
    expect(dataset.holds(':wheel :cost 60 . :bike :cost 125 .')).toBe(true);
    expect(dataset.reasoner.violations()).toEqual([]);
    expect(() => dataset.add(line(':wheel', 1, ':bike'))).toThrow(
      refusal('(:bike :cost ', '(:wheel :cost ', 'rule "sum"'),
    );
    dataset.change(':spoke :price 2 .', ':spoke :price 3 .');
    expect(about(dataset, 'cost')).toEqual(
      lines(':spoke :cost 3 . :bell :cost 5 . :wheel :cost 90 . :bike :cost 185 .'),
    );
  });

  it('find shortest paths on a graph with cycles, also after an edge goes', () => {
    const dataset = under(
      regime,
      paths('MIN'),
      ':start :distance 0 ; :to :a, :c . :a :to :b . :b :to :c, :a . :c :to :b, :start .',
    );
    expect(about(dataset, 'distance')).toEqual(lines(':a :distance 1 . :b :distance 2 . :c :distance 1 .'));
    dataset.delete(':start :to :a .');
    expect(about(dataset, 'distance')).toEqual(lines(':a :distance 3 . :b :distance 2 . :c :distance 1 .'));
    dataset.delete(':start :to :c .');
    expect(about(dataset, 'distance')).toEqual([]);
  });

  it('start the paths only once it is settled which roads are closed', () => {
    const rules = `${paths('MIN', 'FILTER NOT EXISTS { ?y :closedTo ?x }')} [(?y :ford ?x) noValue(?y :dry) -> (?y :closedTo ?x)]`;
    const dataset = under(regime, rules, ':start :distance 0 ; :to :a ; :ford :a . :a :to :b . :b :to :a .');
    expect(about(dataset, 'distance')).toEqual([]);
    dataset.add(':start :dry true .');
    expect(about(dataset, 'distance')).toEqual(lines(':a :distance 1 . :b :distance 2 .'));
  });

  it('find longest paths, and refuse the edge that makes one endless', () => {
    const dataset = under(regime, paths('MAX'), ':start :distance 0 ; :to :a, :b . :a :to :b .');
    expect(about(dataset, 'distance')).toEqual(lines(':a :distance 1 . :b :distance 2 .'));
    expect(() => dataset.add(':b :to :a .')).toThrow(
      refusal('(:a :distance ', '(:b :distance ', 'keep changing'),
    );
  });

  it('refuse a fact that fires no rule, but leaves two results', () => {
    const dataset = under(
      regime,
      '[(?x a :T) noValue(?x a :Q) -> (?x a :P)] [(?x a :T) noValue(?x a :P) -> (?x a :R)] [(?x a :R) (?x a :F) -> (?x a :Q)]',
      ':x a :T .',
    );
    expect(dataset.holds(':x a :P .')).toBe(true);
    expect(() => dataset.add(':x a :F .')).toThrow(
      refusal('(:x rdf:type :P), (:x rdf:type :Q), (:x rdf:type :R).'),
    );
  });

  it('decide a long game, and count its wins', () => {
    const count = `[${sparql('SELECT (COUNT(*) AS ?n) { ?x a :Won }')} -> (:game :wins ?n)]`;
    const dataset = under(
      regime,
      GAME + count,
      repeat(400, (at) => `:p${at} :at ${at} ; :move :p${at + 1} .`),
    );
    expect(about(dataset, 'wins')).toEqual(lines(':game :wins 200 .'));
    expect(dataset.holds(':p0 a :Won .')).toBe(true);
    expect(() => dataset.add(':p399 :move :p398 .')).toThrow(refusal(':p399 rdf:type :Won'));
    dataset.add(':p400 :at 400 .');
    expect(dataset.holds(':p0 a :Lost .')).toBe(true);
  });

  it('cost a few matches for each task of a deep chain that falls', () => {
    const chain = repeat(300, (at) => `:p${at} :sub :p${at + 1} ; :finished true .`);
    const dataset = under(regime, TASKS, `${chain} :p300 :finished true .`);
    const firings = () => dataset.reasoner.ruleFirings().reduce((sum, rule) => sum + rule.firings, 0);
    const before = firings();
    dataset.delete(':p300 :finished true .');
    expect(about(dataset, 'Done')).toEqual([]);
    dataset.add(':p300 :finished true .');
    expect(about(dataset, 'Done')).toHaveLength(301);
    expect(firings() - before).toBeLessThan(300 * 100);
  });

  it('follow a fact of many supports that an absence reads', () => {
    const rules = `${TASKS} [(?t a :Blocked) -> (:work :open true)] [(?t :last true) noValue(:work :open) -> (?t :finished true)]
      [(?t a :Done) -> (:work :begun true)] [(?t :middle true) (:work :begun true) -> (?t :finished true)]`;
    const chain = repeat(
      120,
      (at) => `:p${at} :sub :p${at + 1} ; ${at === 60 ? ':middle' : ':finished'} true .`,
    );
    const dataset = under(regime, rules, `${chain} :extra :last true .`);
    expect(about(dataset, 'Done')).toEqual([]);
    dataset.add(':p120 :finished true .');
    expect(about(dataset, 'Done')).toHaveLength(122);
    dataset.delete(':p120 :finished true .');
    expect(about(dataset, 'Done')).toEqual([]);
  });

  it('do not start a runaway rule that a lower negation stops', () => {
    const rules =
      '[(?x :n ?n) noValue(?x :go) -> (?x :stop true)] [(?x :m ?n) noValue(?x :stop) addOne(?n ?m) -> (?x :m ?m)]';
    const dataset = under(regime, rules);
    dataset.transact(() => turtle(':a :n 0 ; :m 0 .').forEach((triple) => dataset.write(true, triple)), {
      maxDerived: 500,
    });
    expect(about(dataset, 'm')).toEqual([]);
  });
});

describe('a schema that leads back to what was true anyway', () => {
  it('may make a conclusion a subclass of its premise', () => {
    const dataset = under(
      'rdfs',
      '[(?s a :Student) noValue(?s, a, :Diligent) -> (?s a :Ordinary)]',
      ':a a :Student .',
    );
    dataset.add(':Ordinary rdfs:subClassOf :Student .');
    expect(dataset.holds(':a a :Ordinary .')).toBe(true);
    dataset.delete(':a a :Student .');
    expect(about(dataset, 'Ordinary')).toEqual([]);
  });

  it('may give a count the domain that is counted', () => {
    const rule = `[${sparql('SELECT ?c (COUNT(?o) AS ?n) { ?c a :Customer . ?o :of ?c } GROUP BY ?c')} -> (?c :orders ?n)]`;
    const dataset = under('rdfs', rule, ':ada a :Customer . :o1 :of :ada . :o2 :of :ada .');
    dataset.add(':orders rdfs:domain :Customer .');
    expect(about(dataset, 'orders').filter((each) => each.includes('ada'))).toEqual(
      lines(':ada :orders 2 .'),
    );
    dataset.delete(':ada a :Customer .');
    expect(dataset.holds(':ada a :Customer .')).toBe(false);
  });

  it('may make individuals the same', () => {
    const dataset = under(
      'owl-rl',
      '[(?x a :Person) noValue(?x, :banned) -> (?x a :Voter)]',
      ':Voter rdfs:subClassOf :Person . :Person owl:hasKey (:id) . :a a :Person ; :id 1 . :b a :Person ; :banned true .',
    );
    dataset.add(':this owl:sameAs :that .');
    expect(about(dataset, 'Voter')).toEqual(lines(':a a :Voter .'));
    dataset.add(':b :id 1 .');
    expect(about(dataset, 'Voter')).toEqual([]);
  });
});

describe('what held only in an earlier round', () => {
  const DATA = ':a :sub :b ; :finished true . :b :sub :c ; :finished true . :c :finished true .';

  it('is in no proof, and blocks nothing', () => {
    const { reasoner } = under('none', TASKS, `${DATA} :top :sub :a, :open ; :finished true .`);
    const leaves = ({ triple, premises }: Proof): string[] =>
      premises.length > 0 ? premises.flatMap(leaves) : [triple];
    const explain = (text: string) => reasoner.explain(...turtle(text)[0]);
    const blocked = explain(':top a :Blocked .');
    expect(blocked.holds && leaves(blocked.proof)).toEqual([
      `${lines(':top :sub :open .')} .`,
      expect.stringMatching(/^noValue\(<.*open>/),
    ]);
    expect(explain(':a a :Blocked .')).toMatchObject({
      holds: false,
      candidates: [{ rule: 'blocked', blockedBy: [`${lines(':b a :Done .')} .`] }],
    });
  });

  it('is not the sum that "why not" reports', () => {
    const data = `:c :price 2 . :e :price 1 . ${line(':a', 1, ':b')} ${line(':a', 1, ':e')} ${line(':b', 1, ':c')}`;
    expect(under('none', COSTS, data).reasoner.explain(...turtle(':a :cost 1 .')[0])).toMatchObject({
      holds: false,
      candidates: [{ rule: 'price' }, { missing: [expect.stringMatching(/^SUM = "1".*, but SUM = "3"/)] }],
    });
  });

  it('is no violation, and is not counted', () => {
    const dataset = under(
      'none',
      `${TASKS} [late: (?t a :Blocked) -> (?t rb:violation error('late', 'Late'))]`,
      DATA,
    );
    expect(dataset.reasoner.violations()).toEqual([]);
    expect(dataset.reasoner.ruleStatistics().map(({ deductions }) => deductions)).toEqual([0, 3, 0]);
    dataset.reasoner.begin();
    dataset.write(false, turtle(':c :finished true .')[0]);
    dataset.reasoner.settle();
    expect(dataset.reasoner.newViolations()).toHaveLength(2);
  });
});

describe('a value that changes many times', () => {
  it('is no cycle in a deep roll-up', () => {
    const rule = `[${sparql('SELECT ?x (SUM(?n) + 1 AS ?size) { ?x :over ?y OPTIONAL { ?y :size ?m } BIND(COALESCE(?m, 0) AS ?n) } GROUP BY ?x')} -> (?x :size ?size)]`;
    const dataset = under(
      'none',
      rule,
      repeat(80, (at) => `:p${at} :over :p${at + 1} .`),
    );
    expect(dataset.holds(':p0 :size 80 .')).toBe(true);
  });

  it('may go round a cycle up to a bound', () => {
    const capped = `[${sparql('SELECT ?x (MAX(IF(?d < 300, ?d + 1, ?d)) AS ?best) { ?y :to ?x ; :distance ?d } GROUP BY ?x')} -> (?x :distance ?best)]`;
    expect(about(under('none', capped, ':start :distance 0 ; :to :a . :a :to :a .'), 'distance')).toEqual(
      lines(':a :distance 300 .'),
    );
  });

  it('is named when the budget runs out first', () => {
    const dataset = under('none', paths('MAX'), ':start :distance 0 ; :to :a . :a :to :b .');
    expect(() =>
      dataset.transact(() => dataset.write(true, turtle(':b :to :a .')[0]), { maxDerived: 100 }),
    ).toThrow(refusal(':b :distance'));
  });
});

describe.each(['none', 'rdfs'] as const)('a large group under the regime %s', (regime) => {
  it('follows members of every depth that come and go, and forgets a write that was refused', () => {
    const parts = repeat(
      200,
      (at) =>
        `:p${at} :price ${at} . ${line(`:s${at}`, 1, `:p${at}`)} ${line(':top', 1, at % 2 ? `:s${at}` : `:p${at}`)}`,
    );
    const dataset = under(regime, COSTS, parts);
    const total = () => about(dataset, 'cost').filter((each) => each.startsWith(`<${EG}top>`));
    expect(total()).toEqual(lines(':top :cost 19900 .'));
    dataset.change(':p3 :price 3 .', `${line(':p3', 2, ':s5')}`);
    expect(total()).toEqual(lines(':top :cost 19907 .'));
    expect(() => dataset.change(':p0 :price 0 . :p2 :price 2 .', line(':s7', 1, ':top'))).toThrow(
      refusal(':top :cost'),
    );
    dataset.delete(':p5 :price 5 . :p4 :price 4 .');
    expect(total()).toEqual(lines(':top :cost 19888 .'));
  });
});
