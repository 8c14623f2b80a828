/** A dataset's classes and properties. Only asserted triples are read, so a regime makes no difference. */
import {
  iriOf,
  iriTerm,
  isIri,
  isLiteral,
  NO_TERM,
  OWL,
  RDF,
  RDFS,
  Scope,
  type DatasetView,
  type TermText,
} from '#rdf';
import { Hierarchy } from './hierarchy.js';

type Pair = readonly [TermText, TermText];

const [rdf, rdfs, owl] = [RDF, RDFS, OWL].map(
  (namespace) =>
    (name: string): TermText =>
      iriTerm(namespace + name),
);

export const TOP_CLASSES = [owl('Thing'), rdfs('Resource')];
export const TOP_PROPERTIES = [owl('topObjectProperty'), owl('topDataProperty')];
const BOUNDS = new Set([
  ...TOP_CLASSES,
  ...TOP_PROPERTIES,
  ...['Nothing', 'bottomObjectProperty', 'bottomDataProperty'].map(owl),
]);

const CLASS_KINDS = [rdfs('Class'), owl('Class')];
const PROPERTY_KINDS = [
  rdf('Property'),
  ...'Object Datatype Annotation Functional InverseFunctional Transitive Symmetric Asymmetric Reflexive Irreflexive'
    .split(' ')
    .map((kind) => owl(`${kind}Property`)),
];

/** The subjects and objects of a predicate. */
function pairsOf(view: DatasetView, predicate: TermText, { subject = '', object = '' } = {}): Pair[] {
  const { dictionary } = view;
  const given = [subject, predicate, object];
  const ids = given.map((term) => (term === '' ? NO_TERM : dictionary.lookup(term)));
  if (ids.some((id, index) => id === NO_TERM && given[index] !== '')) return [];
  const cursor = view.cursor();
  const pairs: Pair[] = [];
  cursor.open(ids[0], ids[1], ids[2], Scope.Asserted);
  while (cursor.next()) pairs.push([dictionary.text(cursor.subject), dictionary.text(cursor.object)]);
  return pairs.filter((pair) => !isLiteral(pair[1]));
}

/** Each class that is made of a list, with each member of that list. */
function membersOf(view: DatasetView, predicate: TermText): Pair[] {
  return pairsOf(view, predicate).flatMap(([owner, head]) => {
    const cells = new Set([head]);
    for (const subject of cells)
      for (const [, rest] of pairsOf(view, rdf('rest'), { subject })) cells.add(rest);
    return [...cells].flatMap((subject) =>
      pairsOf(view, rdf('first'), { subject }).map(([, member]): Pair => [owner, member]),
    );
  });
}

function reversed(pairs: readonly Pair[]): Pair[] {
  return pairs.map(([left, right]) => [right, left]);
}

function grouped(pairs: readonly Pair[]): Map<TermText, TermText[]> {
  const groups = new Map(pairs.map(([key]): [TermText, TermText[]] => [key, []]));
  for (const [key, value] of pairs) groups.get(key)?.push(value);
  return groups;
}

function hierarchyOf(
  view: DatasetView,
  kinds: readonly TermText[],
  equivalence: TermText,
  upward: readonly Pair[],
): Hierarchy {
  const equivalents = pairsOf(view, equivalence);
  const edges = [...upward, ...equivalents, ...reversed(equivalents)];
  const declared = kinds.flatMap((object) =>
    pairsOf(view, rdf('type'), { object }).map(([subject]) => subject),
  );
  const isInner = (node: TermText): boolean => !BOUNDS.has(node);
  return new Hierarchy(
    [...declared, ...edges.flat()].filter(isInner),
    edges.filter((edge) => edge.every(isInner)),
  );
}

/** Whether data or a domain or range uses a class that nothing declares. */
export function isUsedAsClass(view: DatasetView, object: TermText): boolean {
  return [rdf('type'), rdfs('domain'), rdfs('range')].some((predicate) => isUsed(view, predicate, object));
}

export function isUsedAsProperty(view: DatasetView, subject: TermText): boolean {
  return (
    isUsed(view, subject) ||
    [rdfs('domain'), rdfs('range')].some((predicate) => pairsOf(view, predicate, { subject }).length > 0)
  );
}

function isUsed(view: DatasetView, ...terms: TermText[]): boolean {
  const ids = terms.map((term) => view.dictionary.lookup(term));
  if (ids.includes(NO_TERM)) return false;
  const cursor = view.cursor();
  cursor.open(NO_TERM, ids[0], ids.at(1) ?? NO_TERM, Scope.Asserted);
  return cursor.next();
}

export class Schema {
  readonly classes: Hierarchy;
  readonly properties: Hierarchy;
  private readonly intersections: Map<TermText, TermText[]>;
  private readonly restricted: Map<TermText, TermText[]>;
  /** Each property's domains, with those of the properties above it. */
  private readonly domains: Map<TermText, TermText[]>;

  constructor(view: DatasetView) {
    const intersections = membersOf(view, owl('intersectionOf'));
    const unions = ['unionOf', 'disjointUnionOf'].flatMap((name) => membersOf(view, owl(name)));
    const upward = [...pairsOf(view, rdfs('subClassOf')), ...intersections, ...reversed(unions)];
    this.classes = hierarchyOf(view, CLASS_KINDS, owl('equivalentClass'), upward);
    const subProperties = pairsOf(view, rdfs('subPropertyOf'));
    this.properties = hierarchyOf(view, PROPERTY_KINDS, owl('equivalentProperty'), subProperties);
    this.intersections = grouped(intersections);
    this.restricted = grouped(pairsOf(view, owl('onProperty')));
    const stated = grouped(pairsOf(view, rdfs('domain')));
    const related = [...subProperties, ...pairsOf(view, owl('equivalentProperty'))].flat();
    this.domains = new Map(
      [...new Set([...stated.keys(), ...related])].map((property) => [
        property,
        [...this.properties.upwards(property)].flatMap((above) => stated.get(above) ?? []),
      ]),
    );
  }

  /** The properties whose every domain the class lies in, and those that it is restricted on. */
  declaredProperties(node: TermText, { direct }: { direct: boolean }): string[] {
    const parents = direct ? this.classes.relatives(node).parents : [];
    const inherited = new Set(
      parents.flatMap((parent) => this.declaredProperties(iriTerm(parent), { direct: false })),
    );
    const above = this.classes.upwards(node);
    for (const top of TOP_CLASSES) above.add(top);
    for (let size = 0; size < above.size;) {
      size = above.size;
      for (const [owner, members] of this.intersections)
        if (members.every((member) => above.has(member))) above.add(owner);
    }
    const byDomain = [...this.domains]
      .filter(([, domains]) => domains.length > 0 && domains.every((domain) => above.has(domain)))
      .map(([property]) => property);
    const byRestriction = [...above].flatMap((restriction) => this.restricted.get(restriction) ?? []);
    const names = [...new Set([...byDomain, ...byRestriction])].filter(isIri).map(iriOf);
    return names.filter((name) => !inherited.has(name)).sort();
  }
}
