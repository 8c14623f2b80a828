// Holds each step of a proof to the text of the rule that it names, with no help from the compiler or the network.
import { readFileSync } from 'node:fs';
import { RDF_FIRST, RDF_REST } from '#rdf';
import { expect, it } from 'vitest';
import { Random, seeds } from '../../../sparql/src/testing/random.js';
import type { Proof } from '../index.js';
import { JenaLexer } from '../language/jena-lexer.js';
import { JenaParser } from '../language/jena-parser.js';
import { JENA_PREFIXES, Prefixes, PRIVATE, RB } from '../language/prefixes.js';
import type { Clause, Rule, RuleTerm } from '../language/syntax.js';
import { Dataset, datasetWith, EG, PREFIXES, turtle } from '../testing/dataset.js';

type Bindings = Record<string, string>;
type Terms = readonly RuleTerm[];

const USER_RULES = String.raw`
[size: (?x :list ?l) listLength(?l ?n) -> (?x :size ?n)]
[member: (?x :list ?l) listContains(?l ?m) -> (?x :p ?m)]
[entry: (?x :list ?l) listEntry(?l ?i ?m) -> (?m :place ?i)]
[lonely: (?x :size ?n) noValue(?x :never) -> (?x :lonely ?n)]
[reach: (\\\sparql SELECT ?x ?y { ?x :q+ ?y } \\\sparql) (?y :list ?l) -> (?x :reaches ?y)]
[again: (\\\sparql SELECT ?x ?y { ?x :q+ ?y } \\\sparql) (?x a :A) -> (?y :reached ?x)]`;

function rulesOf(text: string): Rule[] {
  const prefixes = new Prefixes(JENA_PREFIXES, { ...PREFIXES, private: PRIVATE }, new Map());
  return new JenaParser(new JenaLexer(text).tokens, prefixes, undefined).parse();
}

const regimeText = (name: string) =>
  readFileSync(new URL(`../../regimes/${name}.rules`, import.meta.url), 'utf8');

/** Reads `s p o .`, or `relation(s, o)` as the triple that a rule would write. */
function termsOf({ triple }: Proof): Terms {
  const tokens = triple.match(/<[^>]*>|"[^"]*"(\^\^<[^>]*>|@\w+)?|_:\w+|[\w:]*\(|\)/g)!;
  const read = (): RuleTerm[] => {
    const terms: RuleTerm[] = [];
    for (let token = tokens.shift(); token && token !== ')'; token = tokens.shift())
      terms.push(token.endsWith('(') ? { name: token.slice(0, -1), args: read() } : token);
    return terms;
  };
  const terms = read();
  if (terms.length > 1 || typeof terms[0] === 'string') return terms;
  const { name, args } = terms[0];
  return [
    args[0],
    name === 'violation' ? `<${RB}violation>` : `<${name.replace('private:', PRIVATE)}>`,
    args[1],
  ];
}

function unify(patterns: Terms, terms: Terms, bindings: Bindings): boolean {
  return patterns.every((pattern, index) => {
    const term = terms[index];
    if (typeof pattern !== 'string')
      return (
        typeof term === 'object' && term.name === pattern.name && unify(pattern.args, term.args, bindings)
      );
    return pattern.startsWith('?')
      ? (bindings[pattern] ??= JSON.stringify(term)) === JSON.stringify(term)
      : pattern === term;
  });
}

const triplesOf = (clauses: readonly Clause[]) =>
  clauses.flatMap((clause) => (clause.kind === 'triple' ? [clause.terms] : []));

/** Whether the premises fill the rule's patterns, and any others are what its builtins or its query read. */
function isInstance(step: Proof, { body, head }: Rule): boolean {
  const premises = step.premises.filter(({ internal, rule }) => !internal || rule).map(termsOf);
  const reads = (name: RegExp) =>
    body.some((clause) => name.test(clause.kind === 'builtin' ? clause.name : clause.kind));
  const alsoRead = [
    ...(reads(/^list/) ? [RDF_FIRST, RDF_REST] : []),
    ...(reads(/^sparql/) ? [`<${EG}q>`] : []),
  ];
  const fills = ([pattern, ...rest]: Terms[], bindings: Bindings, used: Terms[]): boolean =>
    pattern === undefined
      ? premises.every((premise) => used.includes(premise) || alsoRead.includes(premise[1] as string))
      : premises.some((premise) => {
          const more = { ...bindings };
          return unify(pattern, premise, more) && fills(rest, more, [...used, premise]);
        });
  const patterns = triplesOf(body).filter(([, predicate]) => predicate !== `<${PRIVATE}equalityLink>`);
  return triplesOf(head).some((conclusion) => {
    const bindings = {};
    return unify(conclusion, termsOf(step), bindings) && fills(patterns, bindings, []);
  });
}

function statement(random: Random): string {
  const [kind, property, thing] = ['ABCD', 'pqr', 'wxyz'].map((names) => () => `:${random.pick([...names])}`);
  const list = (member: () => string) => `(${random.several(1, 4, member).join(' ')})`;
  return random.pick([
    () => `${thing()} a ${kind()} ; ${property()} ${thing()}`,
    () => `${thing()} a ${kind()} ; ${property()} ${random.pick([thing(), '1', '"text"'])}`,
    () => `${thing()} :q ${thing()} ; :list ${list(thing)}`,
    () => `${kind()} ${random.pick(['owl:unionOf', 'owl:intersectionOf'])} ${list(kind)}`,
    () => `${kind()} ${random.pick([`owl:oneOf ${list(thing)}`, `owl:hasKey ${list(property)}`])}`,
    () =>
      `${kind()} ${random.pick(['rdfs:subClassOf', 'owl:equivalentClass', 'owl:disjointWith'])} ${kind()}`,
    () => `${kind()} owl:onProperty ${property()} ; owl:${random.pick(['some', 'all'])}ValuesFrom ${kind()}`,
    () => `${property()} ${random.pick(['rdfs:domain', 'rdfs:range'])} ${kind()}`,
    () => `${property()} ${random.pick(['rdfs:subPropertyOf', 'owl:inverseOf'])} ${property()}`,
    () => `${property()} owl:propertyChainAxiom ${list(property)}`,
    () => `${property()} a owl:${random.pick(['Transitive', 'Symmetric', 'Functional'])}Property`,
    () => `${thing()} owl:sameAs ${thing()}`,
    () => `[] a owl:AllDifferent ; owl:members ${list(thing)}`,
  ])();
}

const stepsOf = (proof: Proof): Proof[] => [
  proof,
  ...[...proof.premises, ...(proof.lemmas ?? [])].flatMap(stepsOf),
];

it.each(seeds(20))('has each step be an instance of the rule that it names, seed %i', (seed) => {
  const random = new Random(seed);
  const regime = seed % 4 === 0 ? 'rdfs' : 'owl-rl';
  const texts = [regime, 'datatypes', `${regime}-trivia`].map(regimeText);
  const rules = [...texts, USER_RULES].flatMap(rulesOf);
  const dataset = new Dataset();
  // Whichever comes first owns what the two share.
  const loads = [
    () => dataset.setRules(USER_RULES),
    () => dataset.transact(() => dataset.reasoner.setRegime(regime, { trivia: seed % 3 === 0 })),
  ];
  for (const load of random.below(2) ? loads : loads.toReversed()) load();
  const triples = turtle(
    `:w :list (:x) . :x :list (:y) . ${random.several(12, 16, () => statement(random)).join(' . ')} .`,
  );
  dataset.transact(() => triples.forEach((triple) => dataset.write(true, triple)));
  dataset.transact(() => dataset.write(false, random.pick(triples)));

  const { reasoner } = dataset;
  const proofs = dataset.triples().flatMap((triple) => {
    const explanation = reasoner.explain(...triple);
    return explanation.holds ? explanation.proof : expect.fail(`${triple.join(' ')} has no proof`);
  });
  const steps = [...proofs, ...reasoner.violations().map(({ proof }) => proof)].flatMap(stepsOf);
  const derived = new Map(
    steps.filter(({ rule, lemma }) => rule && lemma === undefined).map((step) => [step.triple, step]),
  );
  expect(derived.size).toBeGreaterThan(0);
  const wrong = [...derived.values()].filter(
    (step) => !rules.some((rule) => rule.name === step.rule && isInstance(step, rule)),
  );
  expect(wrong.map(({ triple, rule }) => `${triple} by ${rule}`)).toEqual([]);
  expect(steps.filter(({ rule, premises }) => !rule && premises.length > 0)).toEqual([]);
});

it("proves a member of a union from the list's own triples", () => {
  const list = ':l rdf:first :Cat ; rdf:rest :m . :m rdf:first :Dog ; rdf:rest rdf:nil .';
  const { reasoner } = datasetWith('@include <OWL> .', `:Pet owl:unionOf :l . ${list}`);
  const premises = turtle(':Pet owl:unionOf :l . :l rdf:rest :m . :m rdf:first :Dog .');
  expect(reasoner.explain(...turtle(':Dog rdfs:subClassOf :Pet .')[0])).toMatchObject({
    proof: {
      rule: 'scm-uni',
      conditions: [`listContains(<${EG}l>, <${EG}Dog>)`],
      premises: premises.map((triple) => ({ triple: `${triple.join(' ')} .`, asserted: true })),
    },
  });
});
