import { describe, expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { parseRules, type Regime } from '../index.js';
import { Dataset, datasetWith, EG, lines, PREFIXES, turtle, type Triple } from '../testing/dataset.js';

function under(regime: Regime, rules: string, data: string, trivia = false) {
  const dataset = datasetWith(rules, data);
  dataset.transact(() => dataset.reasoner.setRegime(regime, { trivia }));
  return dataset;
}

const about = (dataset: Dataset, name: string) =>
  dataset.deductions().filter((line) => line.split(' ')[1] === `<${EG}${name}>`);
const cycle = (...names: string[]) =>
  expect.objectContaining({
    kind: 'refused',
    code: 'unstratifiable',
    message: expect.stringMatching(names.map((name) => `(?=.*"${name}")`).join('')),
  });

describe('negation', () => {
  const FOR_ALL = [
    '[symmetry: (?x eg:p ?y) -> (?y eg:p ?x)]',
    '[rule1: (?x eg:p ?y), (?y eg:v ?z), notEqual(?z,1) -> (?x eg:connectedToNonOne true)]',
    "[rule2: (?s ?p ?o) noValue(?s, eg:connectedToNonOne) -> (?s eg:q 'Yes')]",
  ];

  it.each(['012', '021', '102', '120', '201', '210'])(
    'says "for all", with the rules in the order %s',
    (order) => {
      const dataset = datasetWith(
        [...order].map((index) => FOR_ALL[Number(index)]).join('\n'),
        ':A :p :B, :C ; :v 2 . :B :p :C ; :v 1 . :C :v 1 .',
      );
      expect(about(dataset, 'q')).toEqual(lines(':A :q "Yes" .'));
      dataset.change(':B :v 1 .', ':B :v 2 .');
      expect(about(dataset, 'q')).toEqual([]);
      dataset.change(':B :v 2 .', ':B :v 1 .');
      expect(about(dataset, 'q')).toEqual(lines(':A :q "Yes" .'));
    },
  );

  it('does not start a runaway rule that the same write blocks', () => {
    const dataset = datasetWith(
      '[(?x :halt ?y) -> (?x :stop ?y)] [(?x :n ?n) noValue(?x :stop) addOne(?n ?m) -> (?x :n ?m)]',
    );
    const write = () => turtle(':a :n 0 ; :halt 1 .').forEach((triple) => dataset.write(true, triple));
    expect(dataset.transact(write, { maxDerived: 20 })).toHaveLength(1);
  });

  it('refuses an even cycle, though it would settle, and keeps the old rules', () => {
    const dataset = datasetWith('[(?x a :T) -> (?x a :U)]', ':x a :T .');
    expect(() =>
      dataset.setRules(
        '[a: (?x a :T) noValue(?x a :B) -> (?x a :A)] [b: (?x a :T) noValue(?x a :A) -> (?x a :B)]',
      ),
    ).toThrow(cycle('a', 'b'));
    expect(dataset.add(':y a :T .')).toEqual([`+${lines(':y a :U .')}`]);
  });

  it('refuses a count that feeds itself', () => {
    expect(() =>
      datasetWith('[grow: (?x a :T) countLiteralValues(?x :v ?n) -> (?x :v ?n)]', ':x a :T ; :v 1, 3 .'),
    ).toThrow(cycle('grow'));
  });

  it('refuses a cycle that only a tautology closes, when it does not settle', () => {
    expect(() =>
      under('rdfs', '[flip: (?x a :T) noValue(:new a rdf:Property) -> (?x :new 1)]', ':x a :T .'),
    ).toThrow(cycle('flip'));
  });

  it('reads a named property in the round before, whether or not it was named then', () => {
    const dataset = datasetWith(
      `[(?x a :T) noValue(?x a :Lacking) -> (?x :needs :name)]
       [(?x :needs ?p) (?y :like ?x) noValue(?y ?p) -> (?x a :Lacking)]`,
      ':x a :T . :y :like :x ; :name "Y" .',
    );
    expect(dataset.deductions()).toEqual(lines(':x :needs :name .'));
  });

  it('negates a property that the schema names', () => {
    const rules = ['requires', 'expects'].map(
      (verb) => `[(?c :${verb} ?p) (?x a ?c) noValue(?x ?p) -> (?x :not_${verb} ?p)]`,
    );
    const dataset = datasetWith(rules.join(''), ':C :requires :name ; :expects :age . :x a :C ; :age 1 .');
    expect(dataset.deductions()).toEqual(lines(':x :not_requires :name .'));
  });

  describe.each([
    ['rdfs', false],
    ['rdfs', true],
    ['owl-rl', false],
    ['owl-rl', true],
  ] as const)('on top of %s, trivia %s', (regime, trivia) => {
    const rule = '[free: (?x a :Person) noValue(?x a :Busy) -> (?x a :Free)]';

    it('follows blockers that the regime derives', () => {
      const dataset = under(
        regime,
        rule,
        ':job rdfs:domain :Worker . :Worker rdfs:subClassOf :Busy . :Free rdfs:subClassOf :Person . :a a :Person .',
        trivia,
      );
      dataset.add(':a :job 1, 2 .');
      dataset.delete(':a :job 1 .');
      expect(dataset.holds(':a a :Free .')).toBe(false);
      dataset.delete(':a :job 2 .');
      expect(dataset.holds(':a a :Free .')).toBe(true);
    });

    it('refuses the write that closes a cycle of facts through the schema', () => {
      const dataset = under(regime, rule, ':Free rdfs:subClassOf :Idle . :a a :Person .', trivia);
      expect(() => dataset.add(':Idle rdfs:subClassOf :Busy .')).toThrow(cycle('free'));
      dataset.change(':Free rdfs:subClassOf :Idle .', ':Idle rdfs:subClassOf :Busy . :a a :Person .');
      expect(dataset.holds(':a a :Free .')).toBe(true);
    });
  });
});

describe('a rule that negates its own head', () => {
  const DEFAULT = '[default: (?x a :Pet) noValue(?x :owner) -> (?x :owner :shelter)]';

  it('gives way to a value from elsewhere, even to its own value', () => {
    const dataset = under(
      'owl-rl',
      DEFAULT,
      ':owner owl:inverseOf :owns ; a owl:FunctionalProperty . :rex a :Pet .',
    );
    expect(dataset.holds(':shelter :owns :rex .')).toBe(true);
    dataset.add(':ada :owns :rex .');
    expect(about(dataset, 'owner')).toEqual(lines(':rex :owner :ada .'));
    dataset.change(':ada :owns :rex .', ':shelter :owns :rex .');
    expect(dataset.reasoner.ruleStatistics().at(-1)).toMatchObject({ rule: 'default', deductions: 0 });
    dataset.delete(':shelter :owns :rex .');
    expect(about(dataset, 'owner')).toEqual(lines(':rex :owner :shelter .'));
  });

  it('is never made the same as the value that replaces it', () => {
    const rules = `${DEFAULT} [(?x a :Pet) noValue(?x :colour) -> (?x :colour :grey)]`;
    const schema =
      ':owner a owl:FunctionalProperty ; owl:inverseOf :owns . :colour a owl:FunctionalProperty .';
    const dataset = under('owl-rl', rules, `${schema} :rex a :Pet .`);
    dataset.add(':ada :owns :rex . :rex :colour :brown .');
    expect(dataset.deductions()).toEqual(lines(':rex :owner :ada .'));
    expect(dataset.reasoner.ruleFirings().find(({ rule }) => rule === 'eq-sym')?.firings).toBe(0);
  });

  it('creates one node however many matches there are, and drops it for a real one', () => {
    const dataset = under(
      'owl-rl',
      '[(?x :job ?j) noValue(?x :desk) makeTemp(?d) -> (?x :desk ?d) (?d a :Desk)]',
      ':desk owl:inverseOf :of . :a :job 1, 2 .',
    );
    expect(about(dataset, 'desk')).toHaveLength(1);
    expect(dataset.delete(':a :job 1 .')).toEqual([]);
    dataset.add(':real :of :a .');
    expect(about(dataset, 'desk')).toEqual(lines(':a :desk :real .'));
  });

  it('is refused where another default for the same property applies too', () => {
    expect(() =>
      datasetWith(
        `${DEFAULT} [other: (?x a :Stray) noValue(?x :owner) -> (?x :owner :nobody)]`,
        ':rex a :Pet, :Stray .',
      ),
    ).toThrow(cycle('default', 'other'));
  });

  it.each(seeds(5))('means "not derivable without this rule" under OWL, after history %i', (seed) => {
    const other = '[(?x a :Pet) noValue(?x :colour) -> (?x :colour :grey)]';
    const nodes = [':a', ':b', ':c', ':shelter'];
    const schema = [
      ...[
        ':owner owl:inverseOf :owns',
        ':keeper rdfs:subPropertyOf :owner',
        ':owner rdfs:subPropertyOf :keeper',
        ':colour rdfs:domain :Pet',
      ],
      ...[
        ':owner a owl:SymmetricProperty',
        ':owner a owl:TransitiveProperty',
        ':owner rdfs:range :Pet',
        ':Dog rdfs:subClassOf :Pet',
      ],
      ':Dog owl:onProperty :owner ; owl:hasValue :shelter',
      ':owner owl:propertyChainAxiom _:l . _:l rdf:first :near ; rdf:rest _:m . _:m rdf:first :owner ; rdf:rest rdf:nil',
    ];
    const fresh = (triples: Triple[], rules: string) => {
      const dataset = new Dataset();
      dataset.transact(() => {
        dataset.reasoner.setRegime('owl-rl');
        dataset.reasoner.setRules('rules', parseRules(rules, { prefixes: PREFIXES }));
        for (const triple of triples) dataset.write(true, triple);
      });
      return dataset;
    };
    const all = (dataset: Dataset) =>
      dataset
        .triples()
        .map((triple) => triple.join(' '))
        .sort();

    const random = new Random(seed);
    const dataset = fresh([], DEFAULT + other);
    const present = new Set<string>();
    for (let step = 0; step < 20; step++) {
      const [node, link] = [
        random.pick(nodes),
        random.pick([':owner', ':owns', ':keeper', ':near', 'owl:sameAs']),
      ];
      const added = random.pick([
        random.pick(schema),
        random.pick(schema),
        `${node} a ${random.pick([':Pet', ':Pet', ':Dog'])}`,
        `${node} ${link} ${random.pick(nodes)}`,
      ]);
      const statement = present.size > random.below(24) ? random.pick([...present]) : `${added} .`;
      if (present.delete(statement)) dataset.delete(statement);
      else dataset.add([...present.add(statement)].join(' '));

      const asserted = turtle([...present].join(' '));
      const owned = fresh(asserted, other)
        .triples()
        .filter(([, predicate]) => predicate === `<${EG}owner>`)
        .map(([subject]) => subject);
      const spelledOut = turtle(nodes.map((each) => `${each} a :Pet .`).join(' '))
        .filter(([subject]) => !owned.includes(subject))
        .map(([subject]) => `[(${subject} a :Pet) -> (${subject} :owner :shelter)]`);
      expect(all(dataset), [...present].join('\n')).toEqual(
        all(fresh(asserted, other + spelledOut.join(''))),
      );
    }
  });
});
