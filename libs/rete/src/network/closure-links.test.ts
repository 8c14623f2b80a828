import { describe, expect, it } from 'vitest';
import { OWL, RDF_TYPE, RDFS, XSD } from '#rdf';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import { isEqual } from '../builtins/values.js';
import { parseRules } from '../index.js';
import { Dataset, PREFIXES, type Triple } from '../testing/dataset.js';
import { closure, fill, type Binding, type OracleRule } from '../testing/oracle.js';
import { eg } from '../testing/positive-world.js';

const [SUBCLASS, SUBPROPERTY] = [`<${RDFS}subClassOf>`, `<${RDFS}subPropertyOf>`];
const [TRANSITIVE, SYMMETRIC, INVERSE] = ['TransitiveProperty', 'SymmetricProperty', 'inverseOf'].map(
  (name) => `<${OWL}${name}>`,
);
const NODES = ['a', 'b', 'c', 'd', 'e', 'f'].map(eg);
const LITERALS = ['1', '01'].map((lexical) => `"${lexical}"^^<${XSD}integer>`);
const PROPERTIES = ['p', 'q', 'r'].map(eg);

/** The last pattern is the head. */
function rule(text: string, passes: (binding: Binding) => boolean = () => true, builtin = ''): OracleRule {
  const patterns = text.split(', ').map((pattern) => pattern.split(' ') as unknown as Triple);
  const [head] = patterns.splice(-1);
  return {
    name: text,
    text: `[${patterns.map((pattern) => `(${pattern.join(' ')})`).join(' ')} ${builtin} -> (${head.join(' ')})]`,
    level: 0,
    derive: (graph) =>
      graph
        .match(patterns)
        .filter(passes)
        .map((binding) => fill(head, binding)),
  };
}

const chain = (property: string) => `?x ${property} ?y, ?y ${property} ?z, ?x ${property} ?z`;
const RDFS_RULES = [
  rule(chain(SUBCLASS)),
  rule(chain(SUBPROPERTY)),
  rule(`?p ${SUBPROPERTY} ?q, ?x ?p ?y, ?x ?q ?y`),
  rule(`?c ${SUBCLASS} ?d, ?x ${RDF_TYPE} ?c, ?x ${RDF_TYPE} ?d`),
];
const REGIMES = {
  none: [],
  rdfs: RDFS_RULES,
  'owl-rl': [
    ...RDFS_RULES,
    rule(`?p ${RDF_TYPE} ${TRANSITIVE}, ${chain('?p')}`),
    rule(`?p ${RDF_TYPE} ${SYMMETRIC}, ?x ?p ?y, ?y ?p ?x`),
    rule(`?p ${INVERSE} ?q, ?x ?p ?y, ?y ?q ?x`),
    rule(`?p ${INVERSE} ?q, ?x ?q ?y, ?y ?p ?x`),
  ],
};
const [P, Q, R] = PROPERTIES;
const OWN_RULES = [
  rule(chain(P)),
  rule(`${NODES[0]} ${R} ?on, ${chain(Q)}`),
  rule(`?p ${RDF_TYPE} ${TRANSITIVE}, ${chain('?p')}`),
  rule(chain(Q), (binding) => !isEqual(binding['?x'], binding['?z']), 'notEqual(?x, ?z)'),
  rule(chain(R), (binding) => !isEqual(binding['?y'], binding['?z']), 'notEqual(?z, ?y)'),
  rule(`?x ${P} ?y, ?y ${Q} ?x`),
  rule(`?x ${Q} ?y, ?y ${R} ?z, ?x ${P} ?z`),
];

function randomTriple(random: Random): Triple {
  const [property, other] = [random.pick(PROPERTIES), random.pick(PROPERTIES)];
  const kind = random.below(12);
  if (kind === 0) return [property, RDF_TYPE, random.pick([TRANSITIVE, TRANSITIVE, SYMMETRIC])];
  if (kind === 1) return [property, random.pick([SUBPROPERTY, INVERSE]), other];
  if (kind < 5) return [random.pick(NODES), random.pick([SUBCLASS, SUBCLASS, RDF_TYPE]), random.pick(NODES)];
  return [random.pick(NODES), property, random.pick([...NODES, ...LITERALS])];
}

const comparable = (triples: Triple[]) =>
  triples
    .filter(
      ([s, p, o]) =>
        NODES.includes(s) &&
        (PROPERTIES.includes(p) || ([SUBCLASS, RDF_TYPE].includes(p) && NODES.includes(o) && s !== o)),
    )
    .map((triple) => triple.join(' '))
    .sort();

describe('a transitive rule that goes one link at a time', () => {
  it.each(seeds(15))(
    'gives what joining all pairs does, as the schema and the rules change, seed %i',
    (seed) => {
      const random = new Random(seed);
      const dataset = new Dataset();
      const { reasoner } = dataset;
      let state = {
        triples: [] as Triple[],
        regime: 'none' as keyof typeof REGIMES,
        rules: [] as OracleRule[],
      };
      for (let step = 0; step < 20; step++) {
        const draft = { ...state };
        reasoner.begin();
        if (step === 0 || random.below(10) === 0)
          reasoner.setRegime((draft.regime = random.pick(['none', 'rdfs', 'owl-rl', 'owl-rl'])));
        if (step === 0 || random.below(6) === 0) {
          draft.rules = OWN_RULES.filter(() => random.below(3) === 0);
          reasoner.setRules(
            'own',
            parseRules(draft.rules.map(({ text }) => text).join('\n'), { prefixes: PREFIXES }),
          );
        }
        for (let edits = 1 + random.below(4); edits > 0; edits--) {
          const isAdded = random.below(30) >= draft.triples.length;
          const triple = isAdded ? randomTriple(random) : random.pick(draft.triples);
          draft.triples = [
            ...draft.triples.filter((other) => other.join() !== triple.join()),
            ...(isAdded ? [triple] : []),
          ];
          dataset.write(isAdded, triple);
        }
        reasoner.settle();
        const expected = closure(draft.triples, [...REGIMES[draft.regime], ...draft.rules]).triples;
        expect(comparable(dataset.triples())).toEqual(comparable(expected));
        if (random.below(5) === 0) reasoner.rollback();
        else [state] = [draft, reasoner.commit()];
      }
      dataset.transact(() => {
        reasoner.setRegime('none');
        reasoner.setRules('own', undefined);
        for (const triple of state.triples) dataset.write(false, triple);
      });
      expect(dataset.store.triples.rows.size).toBe(0);
    },
  );

  it.each([
    ['', ':p a owl:TransitiveProperty .'],
    [
      '',
      ':p a owl:TransitiveProperty ; owl:inverseOf :q ; rdfs:subPropertyOf :r . :r a owl:TransitiveProperty .',
    ],
    ['[own: (?x :p ?y) (?y :p ?z) notEqual(?x, ?z) -> (?x :p ?z)]', ''],
  ])(
    'fires a few times for each fact of a chain, and proves with its own premises, given %s%s',
    (rules, schema) => {
      const size = 80;
      const dataset = new Dataset();
      dataset.transact(() => dataset.reasoner.setRegime('owl-rl'));
      dataset.setRules(rules);
      dataset.add(
        schema + Array.from({ length: size }, (_, index) => `:n${index} :p :n${index + 1} .`).join(''),
      );
      const firings = dataset.reasoner.ruleFirings().reduce((sum, { firings }) => sum + firings, 0);
      expect(firings).toBeLessThan(4 * size ** 2);
      expect(dataset.reasoner.explain(eg('n0'), P, eg('n2'))).toMatchObject({
        proof: { rule: rules ? 'own' : 'prp-trp', premises: Array(rules ? 2 : 3).fill({ asserted: true }) },
      });
    },
  );
});
