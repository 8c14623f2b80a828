/** Random rules and facts that are full of cycles through negation and aggregates. */
import { RDF_TYPE, RDFS, OWL, XSD } from '#rdf';
import type { Random } from '../../../sparql/src/testing/random.js';
import type { Regime } from '../index.js';
import type { Triple } from './dataset.js';
import { fill, type Binding, type Graph } from './oracle.js';
import { eg, patterns, SAME_AS } from './positive-world.js';
import type { RoundsRule } from './rounds-oracle.js';

export interface WorldRule extends RoundsRule {
  /** For clingo, if it can say the same. */
  readonly asp?: string;
}

export interface RoundsWorld {
  readonly regime: Regime;
  /** As much of the regime as the world's facts can set off. Without it, the rules alone decide the groups. */
  readonly regimeRules?: readonly RoundsRule[];
  /** Whether the oracle can say what the result is. A restart must agree in any case. */
  readonly hasOracle: boolean;
  rule(random: Random): WorldRule;
  triple(random: Random): Triple;
}

const NODES = ['n0', 'n1', 'n2', 'n3', 'n4'].map(eg);
const CLASSES = ['A', 'B', 'C', 'D'];
const LINKS = ['e', 'f'];
const AMOUNTS = ['d', 'w'];

const integer = (value: number) => `"${value}"^^<${XSD}integer>`;
const numberOf = (term: string) => Number(term.split('"')[1]);
const symbolOf = ([, predicate, object]: Triple) => (predicate === RDF_TYPE ? object : predicate);
const jena = (text: string) =>
  text
    ? patterns(text)
        .map((pattern) => `(${pattern.join(' ')})`)
        .join(' ')
    : '';
const turtle = (text: string) =>
  patterns(text)
    .map((pattern) => pattern.join(' '))
    .join(' . ');
const sparql = (query: string) => `(\\\\\\sparql ${query} \\\\\\sparql)`;

export const atomOf = (triple: Triple) =>
  `t(${triple.map((term) => (term === '?any' ? '_' : term.startsWith('?') ? term.slice(1).toUpperCase() : JSON.stringify(term))).join(',')})`;

interface Parts {
  readonly body: string;
  readonly head: string;
  /** The clauses beside the body's patterns, the patterns that they read, and what they mean. */
  readonly clauses?: string;
  readonly reads?: string;
  readonly extend?: (binding: Binding, settled: Graph) => Binding[];
  readonly negatesOwnHead?: boolean;
}

function ruleOf(
  { body, head, clauses = '', reads, extend = () => [{}], negatesOwnHead }: Parts,
  asp?: string,
): WorldRule {
  const [premises, [conclusion]] = [body ? patterns(body) : [], patterns(head)];
  const text = `${jena(body)} ${clauses} -> ${jena(head)}`;
  const name = `r${text
    .replace(/<[^>]*[:#](\w+)>/g, '$1')
    .replace('<', 'lt')
    .replace(/\W+/g, '_')}`;
  return {
    name,
    text: `[${name}: ${text}]`,
    level: 0,
    asp,
    negatesOwnHead,
    reads: [...premises, ...(reads ? patterns(reads) : [])].map(symbolOf),
    writes: symbolOf(conclusion),
    waitsForRound: reads !== undefined,
    derive: (positive, settled) =>
      positive
        .match(premises)
        .flatMap((binding) =>
          extend(binding, settled).map((more) => fill(conclusion, { ...binding, ...more })),
        ),
  };
}

const aspOf = (body: string, head: string, negated: string[] = []) =>
  `${atomOf(patterns(head)[0])} :- ${[...patterns(body).map(atomOf), ...negated.map((each) => `not ${atomOf(patterns(each)[0])}`)].join(', ')}.`;

const plain = (body: string, head: string) => ruleOf({ body, head }, aspOf(body, head));

function positiveRule(random: Random) {
  const [one, two, three] = [0, 1, 2].map(() => random.pick(CLASSES));
  const link = random.pick(LINKS);
  return plain(
    ...random.pick<[string, string]>([
      [`?x a ${one}`, `?x a ${two}`],
      [`?x a ${one}, ?x a ${two}`, `?x a ${three}`],
      [`?x ${link} ?y, ?y a ${one}`, `?x a ${two}`],
      [`?x e ?y, ?x a ${one}`, '?x f ?y'],
      ['?x f ?y', `?y a ${one}`],
      ['?x f ?y, ?y f ?z', '?x f ?z'],
      ['?x f ?y', '?y f ?x'],
    ]),
  );
}

function negation(body: string, negated: string, head: string, inSparql: boolean, asp = true) {
  const [pattern] = patterns(negated);
  const negatesOwnHead = symbolOf(pattern) === symbolOf(patterns(head)[0]);
  return ruleOf(
    {
      body,
      head,
      clauses: inSparql
        ? sparql(`ASK { FILTER NOT EXISTS { ${turtle(negated)} } }`)
        : `noValue(${pattern.join(' ')})`,
      reads: negated,
      extend: (binding, settled) => (settled.match([pattern], binding).length === 0 ? [{}] : []),
      negatesOwnHead,
    },
    negatesOwnHead || !asp ? undefined : aspOf(body, head, [negated]),
  );
}

function negatingRule(random: Random) {
  const [one, two, three] = [0, 1, 2].map(() => random.pick(CLASSES));
  const link = random.pick(LINKS);
  const [body, negated, head] = random.pick([
    [`?x a T`, `?x a ${two}`, `?x a ${three}`],
    [`?x a ${one}`, `?x a ${two}`, `?x a ${three}`],
    [`?x ${link} ?y`, `?y a ${two}`, `?x a ${three}`],
    [`?x e ?y`, `?y a ${two}`, `?x a ${three}`],
    [`?x e ?y`, `?y a ${two}`, `?x f ?y`],
    [`?x a ${one}`, `?x f ?any`, `?x a ${three}`],
    [`?x a ${one}`, `?x f ?any`, `?x f n${random.below(2)}`],
  ]);
  return negation(body, negated, head, random.below(3) === 0);
}

const REDUCTIONS = {
  MIN: (values: number[]) => Math.min(...values),
  MAX: (values: number[]) => Math.max(...values),
  SUM: (values: number[]) => values.reduce((sum, value) => sum + value, 0),
};

/** Over the neighbours' amounts. Only a rule without a limit can run away. */
function rollUp(
  name: keyof typeof REDUCTIONS,
  link: string,
  from: string,
  to: string,
  step: number,
  limit?: number,
) {
  const reads = `?x ${link} ?y, ?y ${from} ?n`;
  const filter = limit === undefined ? '' : `FILTER(?n < ${limit})`;
  return ruleOf({
    body: '',
    head: `?x ${to} ?m`,
    clauses: sparql(`SELECT ?x (${name}(?n + ${step}) AS ?m) { ${turtle(reads)} ${filter} } GROUP BY ?x`),
    reads,
    extend(_, settled) {
      const matches = settled
        .match(patterns(reads))
        .filter((match) => numberOf(match['?n']) < (limit ?? Infinity));
      return [...new Set(matches.map((match) => match['?x']))].map((node) => {
        const values = matches
          .filter((match) => match['?x'] === node)
          .map((match) => numberOf(match['?n']) + step);
        return { '?x': node, '?m': integer(REDUCTIONS[name](values)) };
      });
    },
  });
}

function count(body: string, counted: string, head: string) {
  return ruleOf({
    body,
    head,
    clauses: sparql(`SELECT (COUNT(*) AS ?m) { ${turtle(counted)} }`),
    reads: counted,
    extend: (binding, settled) => [{ '?m': integer(settled.match(patterns(counted), binding).length) }],
  });
}

function threshold(amount: string, limit: number, type: string) {
  return ruleOf({
    body: `?x ${amount} ?n`,
    head: `?x a ${type}`,
    clauses: `lessThan(?n ${limit})`,
    extend: (binding) => (numberOf(binding['?n']) < limit ? [{}] : []),
  });
}

function numericRule(random: Random) {
  const [from, to] = [random.pick(AMOUNTS), random.pick(AMOUNTS)];
  const [type, link] = [random.pick(CLASSES), random.pick(LINKS)];
  return random.pick([
    () => rollUp('MIN', link, to, to, random.below(2), random.below(40) === 0 ? undefined : 6),
    () => rollUp(random.pick(['MIN', 'MAX', 'SUM'] as const), link, from, to, random.below(2), 5),
    () => rollUp('SUM', 'e', from, to, 0, random.below(10) === 0 ? undefined : 7),
    () => count('?x a T', `?x ${link} ?y, ?y a ${type}`, `?x ${to} ?m`),
    () => threshold(from, 1 + random.below(2), type),
    () => threshold(from, 1 + random.below(2), type),
    () => negation('?x v ?n', `?x a ${type}`, `?x ${to} ?n`, false, false),
    () => negation('?x a T', `?x ${from} ?any`, `?x a ${type}`, false, false),
  ])();
}

function fact(random: Random): Triple {
  const [one, other] = [random.below(NODES.length), random.below(NODES.length)];
  // Most edges lead downward, so that many states have a result.
  const downward = one === other ? [NODES.length - 1, one % 4] : [Math.max(one, other), Math.min(one, other)];
  const [from, to] = (random.below(3) === 0 ? [one, other] : downward).map((index) => NODES[index]);
  return random.pick<Triple>([
    [from, eg('e'), to],
    [from, eg('e'), to],
    [from, eg(random.pick(LINKS)), to],
    [NODES[one], RDF_TYPE, eg('T')],
    [NODES[one], RDF_TYPE, eg(random.pick(CLASSES))],
  ]);
}

function numericFact(random: Random): Triple {
  if (random.below(4) > 0) return fact(random);
  return [random.pick(NODES), eg(random.pick(['v', ...AMOUNTS])), integer(random.below(3))];
}

const [SUBCLASS, SUBPROPERTY, DOMAIN, RANGE] = ['subClassOf', 'subPropertyOf', 'domain', 'range'].map(
  (name) => `<${RDFS}${name}>`,
);
const [INVERSE, FUNCTIONAL, TRANSITIVE] = ['inverseOf', 'FunctionalProperty', 'TransitiveProperty'].map(
  (name) => `<${OWL}${name}>`,
);

function axiom(random: Random, regime: Regime): Triple {
  const [one, two] = [0, 1].map(() => eg(random.pick([...CLASSES, 'T'])));
  const [link, other] = [0, 1].map(() => eg(random.pick(LINKS)));
  const ofOwl: Triple[] = [
    [link, INVERSE, other],
    [eg('f'), RDF_TYPE, random.pick([FUNCTIONAL, TRANSITIVE])],
    [random.pick(NODES), SAME_AS, random.pick(NODES)],
  ];
  return random.pick<Triple>([
    [one, SUBCLASS, two],
    [one, SUBCLASS, two],
    [link, SUBPROPERTY, other],
    [link, RANGE, one],
    [eg(random.pick([...LINKS, ...AMOUNTS])), DOMAIN, one],
    ...(regime === 'owl-rl' ? ofOwl : []),
  ]);
}

function regimeRule(head: string, ...body: string[]): RoundsRule {
  const [conclusion, ...premises] = [head, ...body].map((text) => text.split(' ') as unknown as Triple);
  const derive = (graph: Graph) => graph.match(premises).map((binding) => fill(conclusion, binding));
  return {
    name: head + body.join(),
    text: '',
    level: 0,
    reads: [],
    writes: '',
    waitsForRound: false,
    derive,
  };
}

const RDFS_RULES = [
  regimeRule(`?x ${RDF_TYPE} ?d`, `?c ${SUBCLASS} ?d`, `?x ${RDF_TYPE} ?c`),
  regimeRule('?x ?q ?y', `?p ${SUBPROPERTY} ?q`, '?x ?p ?y'),
  regimeRule(`?x ${RDF_TYPE} ?c`, `?p ${DOMAIN} ?c`, '?x ?p ?y'),
  regimeRule(`?y ${RDF_TYPE} ?c`, `?p ${RANGE} ?c`, '?x ?p ?y'),
];

const OWL_RULES = [
  ...RDFS_RULES,
  regimeRule('?y ?q ?x', `?p ${INVERSE} ?q`, '?x ?p ?y'),
  regimeRule('?y ?p ?x', `?p ${INVERSE} ?q`, '?x ?q ?y'),
  regimeRule('?x ?p ?z', `?p ${RDF_TYPE} ${TRANSITIVE}`, '?x ?p ?y', '?y ?p ?z'),
  regimeRule(`?y ${SAME_AS} ?z`, `?p ${RDF_TYPE} ${FUNCTIONAL}`, '?x ?p ?y', '?x ?p ?z'),
  regimeRule(`?y ${SAME_AS} ?x`, `?x ${SAME_AS} ?y`),
  regimeRule('?t ?p ?o', `?s ${SAME_AS} ?t`, '?s ?p ?o'),
  regimeRule('?s ?p ?t', `?o ${SAME_AS} ?t`, '?s ?p ?o'),
];

const logicalRule = (random: Random) => (random.below(5) < 3 ? negatingRule(random) : positiveRule(random));
const anyRule = (random: Random) => (random.below(5) < 3 ? numericRule(random) : logicalRule(random));

/** None of these reads what another concludes, so only the schema closes a cycle. */
const layerlessRule = (random: Random) =>
  random.pick([
    () => count('?x a T', `?x e ?y, ?y a ${random.pick(['A', 'B'])}`, '?x w ?m'),
    () => threshold('w', 1 + random.below(2), 'C'),
    () => rollUp(random.pick(['MIN', 'MAX', 'SUM'] as const), 'e', 'w', 'd', 0),
    () => negation('?x a T', `?x a ${random.pick(['A', 'B', 'C'])}`, '?x a D', false),
  ])();

function under(
  regime: Regime,
  rule: RoundsWorld['rule'],
  data: RoundsWorld['triple'],
  hasOracle = true,
): RoundsWorld {
  const triple = (random: Random) => (random.below(5) === 0 ? axiom(random, regime) : data(random));
  return { regime, regimeRules: regime === 'rdfs' ? RDFS_RULES : OWL_RULES, hasOracle, rule, triple };
}

/** For clingo, which has no rule that negates its own head. */
export const normalWorld: RoundsWorld = {
  regime: 'none',
  hasOracle: true,
  rule(random) {
    const rule = logicalRule(random);
    return rule.asp ? rule : normalWorld.rule(random);
  },
  triple: fact,
};

export const ROUNDS_WORLDS: Record<string, RoundsWorld> = {
  'negation and defaults': { regime: 'none', hasOracle: true, rule: logicalRule, triple: fact },
  'aggregates and negation': { regime: 'none', hasOracle: true, rule: anyRule, triple: numericFact },
  'negation under RDFS': under('rdfs', logicalRule, fact),
  'negation under OWL': under('owl-rl', logicalRule, fact),
  'aggregates on cycles of the schema': under('rdfs', layerlessRule, numericFact),
  'aggregates under a regime with no schema': {
    regime: 'rdfs',
    hasOracle: true,
    rule: anyRule,
    triple: numericFact,
  },
  'anything under OWL, against a restart': under('owl-rl', anyRule, numericFact, false),
};
