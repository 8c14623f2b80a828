/** Rules with builtins, negation, aggregates, skolems and lists, in layers, so that any choice of them is stratified. */
import { createHash } from 'node:crypto';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE, XSD } from '#rdf';
import type { Triple } from './dataset.js';
import type { World } from './histories.js';
import { fill, type Binding, type Graph, type OracleRule } from './oracle.js';
import { eg, patternRule, patterns, SAME_AS } from './positive-world.js';
import { checkProofs } from './proof-checker.js';

const integer = (value: number | string) => `"${value}"^^<${XSD}integer>`;
const numberOf = (term: string) => (/#(integer|int|decimal)>$/.test(term) ? Number(term.split('"')[1]) : NaN);
const sameValue = (left: string, right: string) => left === right || numberOf(left) === numberOf(right);
const valueKey = (term: string) => (Number.isNaN(numberOf(term)) ? term : numberOf(term));

const show = (text: string) =>
  patterns(text)
    .map((pattern) => `(${pattern.join(' ')})`)
    .join(' ');

type Extend = (binding: Binding, settled: Graph, positive: Graph) => Binding[] | boolean;

/** A rule of patterns and `clauses`, whose meaning `extend` gives: a test, or the values of more variables. */
function rule(
  name: string,
  level: number,
  body: string,
  clauses: string,
  head: string,
  extend: Extend,
): OracleRule {
  return {
    name,
    level,
    text: `[${name}: ${clauses} ${show(body)} -> ${show(head)}]`,
    derive: (positive, settled) =>
      positive.match(patterns(body)).flatMap((binding) => {
        const result = extend(binding, settled, positive);
        const extensions = result === true ? [{}] : result || [];
        return extensions.flatMap((more) =>
          patterns(head).map((pattern) => fill(pattern, { ...binding, ...more })),
        );
      }),
  };
}

const none =
  (text: string): Extend =>
  (binding, settled) =>
    settled.match(patterns(text), binding).length === 0;
const plain = (body: string, head: string, level: number) =>
  patternRule(patterns(body), patterns(head), level);

function cellsOf(graph: Graph, list: string) {
  const cells = new Set([list]);
  for (const cell of cells) for (const next of graph.objects(cell, RDF_REST)) cells.add(next);
  return [...cells];
}

const membersOf = (graph: Graph, list: string) =>
  cellsOf(graph, list).flatMap((cell) => graph.objects(cell, RDF_FIRST));
const lengthsOf = (graph: Graph, cell: string): number[] =>
  cell === RDF_NIL
    ? [0]
    : graph.objects(cell, RDF_REST).flatMap((next) => lengthsOf(graph, next).map((length) => length + 1));
const contentsOf = (graph: Graph, list: string) => membersOf(graph, list).map(valueKey).sort().join();

function skolem(...terms: string[]) {
  const recipe = ['skolem', ...terms].map((part) => `${part.length}:${part}`).join('');
  return `_:r${createHash('sha256').update(`(${recipe}`).digest('hex').slice(0, 32)}`;
}

const sparql = (query: string) => `(\\\\\\sparql ${query} \\\\\\sparql)`;

const RULES = [
  plain('?x p ?y, ?y p ?z', '?x p ?z', 0),
  plain('?x p ?y', '?y p ?x', 0),
  plain('?x p ?y, ?y a A', '?x a A', 0),
  plain('?x = ?y', '?y = ?x', 0),
  plain('?x = ?y, ?x v ?n', '?y v ?n', 0),
  plain('?x = ?y, ?x p ?z', '?y p ?z', 0),
  rule(
    'countUp',
    0,
    '?x v ?n',
    'lessThan(?n 3) addOne(?n ?m)',
    '?x next ?m',
    ({ '?n': n }) =>
      numberOf(n) < 3 && [
        {
          '?m': n.includes('decimal') ? `"${numberOf(n) + 1}.0"^^<${XSD}decimal>` : integer(numberOf(n) + 1),
        },
      ],
  ),
  rule(
    'less',
    0,
    '?x v ?n, ?y v ?m',
    'lessThan(?n ?m)',
    '?x below ?y',
    (b) => numberOf(b['?n']) < numberOf(b['?m']),
  ),
  rule(
    'sums',
    0,
    '?x v ?n, ?y v ?m, ?x p ?y',
    'sum(?n ?n ?m)',
    '?x halfOf ?y',
    (b) => numberOf(b['?n']) * 2 === numberOf(b['?m']),
  ),
  rule(
    'alike',
    0,
    '?x v ?n, ?y v ?m',
    'equal(?n ?m) notEqual(?x ?y)',
    '?x p ?y',
    (b) => sameValue(b['?n'], b['?m']) && b['?x'] !== b['?y'],
  ),
  rule('reify', 0, '?x p ?y', 'makeSkolem(?e ?x ?y)', '?e from ?x', (b) => [
    { '?e': skolem(b['?x'], b['?y']) },
  ]),
  rule('member', 0, '?x list ?l', 'listContains(?l ?m)', '?x has ?m', (b, _, graph) =>
    membersOf(graph, b['?l']).map((m) => ({ '?m': m })),
  ),
  rule('length', 0, '?x list ?l', 'listLength(?l ?n)', '?x size ?n', (b, _, graph) =>
    lengthsOf(graph, b['?l']).map((n) => ({ '?n': integer(n) })),
  ),

  rule('lonely', 1, '?x v ?n', 'noValue(?x eg:p)', '?x a Lonely', none('?x p ?any')),
  rule('oneWay', 1, '?x p ?y', 'noValue(?y eg:p ?x)', '?x q ?y', none('?y p ?x')),
  rule('spread', 1, '?x q ?y, ?y p ?z', 'noValue(?z rdf:type eg:A)', '?x q ?z', none('?z a A')),
  rule('noA', 1, '?x v ?n', 'noValue(?any rdf:type eg:A)', '?x a Lonely', none('?any a A')),
  plain('?x q ?y, ?y q ?x', '?x a Lonely', 1),
  rule('values', 1, '?x a A', 'countLiteralValues(?x eg:v ?n)', '?x count ?n', (b, settled) => [
    { '?n': integer(new Set(settled.objects(b['?x'], eg('v')).map(valueKey)).size) },
  ]),
  rule(
    'unlisted',
    1,
    '?x list ?l, ?x v ?n',
    'listNotContains(?l ?n)',
    '?x lacks ?n',
    (b, settled) => !membersOf(settled, b['?l']).some((member) => sameValue(member, b['?n'])),
  ),
  rule(
    'twins',
    1,
    '?x list ?l, ?y list ?k',
    'listEqual(?l ?k)',
    '?x q ?y',
    (b, settled) => contentsOf(settled, b['?l']) === contentsOf(settled, b['?k']),
  ),
  rule(
    'degree',
    1,
    '?x a A',
    sparql('SELECT (COUNT(?y) AS ?n) { ?x eg:p ?y }'),
    '?x degree ?n',
    (b, settled) => [{ '?n': integer(settled.objects(b['?x'], eg('p')).length) }],
  ),

  rule(
    'social',
    2,
    '?x v ?n',
    'noValue(?x rdf:type eg:Lonely) noValue(?x eg:q)',
    '?x a Social',
    (...args) => none('?x a Lonely')(...args) && none('?x q ?any')(...args),
  ),
  rule(
    'reach',
    2,
    '?x v ?n',
    sparql('SELECT ?x (COUNT(*) AS ?c) { ?x eg:q ?y } GROUP BY ?x'),
    '?x reach ?c',
    (b, settled) =>
      settled.objects(b['?x'], eg('q')).length > 0 && [
        { '?c': integer(settled.objects(b['?x'], eg('q')).length) },
      ],
  ),

  {
    ...rule('default', 3, '?x a Social', 'noValue(?x eg:owner)', '?x owner n0', none('?x owner ?any')),
    negatesOwnHead: true,
  },
  plain('?x owner ?y', '?y owns ?x', 3),
  plain('?x owns ?y', '?y owner ?x', 3),
  plain('?x = ?y, ?x owner ?z', '?y owner ?z', 3),
  plain('?x owner ?y, ?y p ?z', '?z owner ?x', 3),
  plain('?x owner ?y', '?y a Owner', 3),
  rule('tenant', 4, '?x v ?n', 'noValue(?x rdf:type eg:Owner)', '?x a Tenant', none('?x a Owner')),
];

const NODES = ['n0', 'n1', 'n2', 'n3'].map(eg);
const CELLS = ['l0', 'l1', 'l2'].map(eg);
const VALUES = [
  integer(1),
  integer(2),
  integer(4),
  `"01"^^<${XSD}int>`,
  `"2.0"^^<${XSD}decimal>`,
  '"text"',
  integer('ill'),
];

export const layeredWorld: World = {
  triple(random) {
    const cell = random.below(CELLS.length);
    const [node, other] = [random.pick(NODES), random.pick(NODES)];
    return random.pick<Triple>([
      [node, eg('p'), other],
      [node, eg('p'), other],
      [node, eg('v'), random.pick(VALUES)],
      [node, eg('v'), random.pick(VALUES)],
      [node, RDF_TYPE, random.pick(['A', 'Social', 'Social'].map(eg))],
      [node, SAME_AS, other],
      [node, random.pick(['owner', 'owns'].map(eg)), other],
      [node, eg('list'), CELLS[cell]],
      [CELLS[cell], RDF_FIRST, random.pick(VALUES)],
      [CELLS[cell], RDF_REST, random.pick([...CELLS.slice(cell + 1), RDF_NIL])],
    ]);
  },
  ruleFile: (random) => RULES.filter(({ level }) => random.below(level < 3 ? 3 : 2) === 0),
  check: checkProofs,
};
