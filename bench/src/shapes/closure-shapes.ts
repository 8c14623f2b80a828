/** Changes to chains, to sets of equal individuals, and to lists. */
import { iriTerm, OWL, RDF_FIRST, RDF_NIL, RDF_REST, RDFS } from '#rdf';
import type { Triple } from '../measurement.js';
import { A, integer, swap, term, times, toggle, type Shape } from './shape.js';

const node = (index: number): string => term('node', index);
const owl = (name: string): string => iriTerm(OWL + name);
const PART_OF = term('partOf');
const TRANSITIVE: Triple = [PART_OF, A, owl('TransitiveProperty')];

/** Cuts the chain in the middle, and mends it. */
function chain(name: string, property: string, schema: Triple[], more: Partial<Shape> = {}): Shape {
  const link = (index: number): Triple[] => [[node(index), property, node(index + 1)]];
  return {
    name,
    size: 30,
    regime: 'owl-rl',
    rules: () => '',
    data: (size) => [...schema, ...times(size, link)],
    change: (size, step) => toggle(step + 1, link(size / 2)),
    alters: 'grows',
    ...more,
  };
}

export const CLOSURE_SHAPES: readonly Shape[] = [
  chain('a transitive chain is cut', PART_OF, [TRANSITIVE]),
  chain('the same, with an inverse', PART_OF, [TRANSITIVE, [PART_OF, owl('inverseOf'), term('hasPart')]]),
  chain(
    'a chain of subclasses with members is cut',
    iriTerm(`${RDFS}subClassOf`),
    [...times(100, (index) => [[term('member', index), A, node(0)]])],
    { regime: 'rdfs' },
  ),
  chain("a chain under a rule's own transitivity is cut", PART_OF, [], {
    regime: 'none',
    rules: () => '[(?x :partOf ?y) (?y :partOf ?z) notEqual(?x, ?z) -> (?x :partOf ?z)]',
  }),
];
