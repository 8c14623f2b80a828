import { OWL, RDF, RDF_TYPE } from '#rdf';
import type { Random } from '../../../sparql/src/testing/random.js';
import { EG, type Triple } from './dataset.js';
import type { World } from './histories.js';
import { fill, type OracleRule } from './oracle.js';
import { checkProofs } from './proof-checker.js';

export const eg = (name: string) => `<${EG}${name}>`;
export const SAME_AS = `<${OWL}sameAs>`;

/** `?x p ?y, ?y a C` as patterns. */
export function patterns(text: string) {
  const term = (word: string) =>
    word.startsWith('?') ? word : word === 'a' ? RDF_TYPE : word === '=' ? SAME_AS : eg(word);
  return text.split(', ').map((pattern) => pattern.split(' ').map(term) as unknown as Triple);
}

export function patternRule(body: readonly Triple[], head: readonly Triple[], level = 0): OracleRule {
  const side = (patterns: readonly Triple[]) => patterns.map((pattern) => `(${pattern.join(' ')})`).join(' ');
  const rule = `${side(body)} -> ${side(head)}`;
  const name = rule
    .replaceAll(EG, '')
    .replaceAll(RDF, '')
    .replace('->', 'so')
    .replace(/[^\w?]+/g, '_');
  return {
    name: `r${name}`,
    text: `[r${name}: ${rule}]`,
    level,
    derive: (graph) => graph.match(body).flatMap((binding) => head.map((pattern) => fill(pattern, binding))),
  };
}

const PREDICATES = [eg('p'), eg('q'), RDF_TYPE];
const NODES = ['a', 'b', 'c', 'p', 'q'].map(eg);
const VARIABLES = ['?x', '?y', '?z'];

function randomRule(random: Random) {
  const term = (variables: string[], constants: string[], odds: number) =>
    variables.length > 0 && random.below(10) < odds ? random.pick(variables) : random.pick(constants);
  const pattern = (variables: string[]): Triple => [
    term(variables, NODES, 9),
    term(variables, PREDICATES, 2),
    term(variables, NODES, 8),
  ];
  const body = random.several(random.below(12) === 0 ? 0 : 1, 3, () => pattern(VARIABLES));
  const bound = VARIABLES.filter((variable) => body.flat().includes(variable));
  return patternRule(
    body,
    random.several(1, 2, () => pattern(bound)),
  );
}

const CLASSICS = [
  ['?x p ?y, ?y p ?z', '?x p ?z'],
  ['?a p ?b, ?b p ?c', '?c q ?a'],
  ['?x p ?y', '?y p ?x'],
  ['?x q ?y, ?s ?x ?o', '?s ?y ?o'],
  ['?x q ?y, ?s a ?x', '?s a ?y'],
].map(([body, head]) => patternRule(patterns(body), patterns(head)));

/** Any rules over a few terms, so that recursion, cycles and one fact in two premises are the norm. */
export const positiveWorld: World = {
  check: checkProofs,
  triple: (random) => [
    random.pick(NODES),
    random.pick(PREDICATES),
    random.below(12) === 0 ? '"text"' : random.pick(NODES),
  ],
  ruleFile: (random) =>
    random.several(1, 4, () => (random.below(2) === 0 ? random.pick(CLASSICS) : randomRule(random))),
};
