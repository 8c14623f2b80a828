/** Rules that read a schema, over classes large enough for the network to keep partial matches for them. */
import { RDF_TYPE } from '#rdf';
import type { Triple } from './dataset.js';
import type { World } from './histories.js';
import { eg, patternRule, patterns } from './positive-world.js';

const RULES = [
  ['?c sub ?d, ?x a ?c', '?x a ?d'],
  ['?c sub ?d, ?d sub ?e', '?c sub ?e'],
  ['?p sub ?q, ?x ?p ?y', '?x ?q ?y'],
  ['?x ?p ?y, ?p on ?c', '?x a ?c'],
  ['?r on ?p, ?r sub ?c, ?x ?p ?y, ?y a ?c', '?x a ?r'],
  ['?c on ?b, ?c sub ?d, ?x a ?b, ?x a ?d', '?x a ?c'],
  ['?p a A, ?x ?p ?y, ?y ?p ?z', '?x ?p ?z'],
  ['?x a ?c, ?c a ?d', '?d on ?c'],
].map(([body, head]) => patternRule(patterns(body), patterns(head)));

const MEMBERS = patternRule(
  [],
  Array.from({ length: 16 }, (_, index): Triple => [eg(`m${index}`), RDF_TYPE, eg('A')]),
);
const SCHEMA_TERMS = ['A', 'B', 'C', 'A', 'B', 'p', 'sub', 'on'].map(eg);
const NODES = ['m0', 'm1', 'x', 'A', 'p'].map(eg);

export const schemaWorld: World = {
  triple: (random) =>
    random.pick<Triple>([
      [random.pick(SCHEMA_TERMS), eg('sub'), random.pick(SCHEMA_TERMS)],
      [random.pick(SCHEMA_TERMS), eg('on'), random.pick(SCHEMA_TERMS)],
      [random.pick(NODES), RDF_TYPE, random.pick(SCHEMA_TERMS)],
      [random.pick(NODES), eg('p'), random.pick(NODES)],
    ]),
  ruleFile: (random) => [MEMBERS, ...random.several(2, 6, () => random.pick(RULES))],
};
