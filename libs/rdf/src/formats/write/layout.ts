/**
 * Arranges quads as trees, for the formats that group and nest.
 *
 * A blank node loses its label only when the quads are the whole output, since a later window might mention it.
 * It is then nested if it is the object of one quad, occurs in one graph, and names none. Every quad is in exactly
 * one tree: a cycle or a long chain of blank nodes is cut by giving one of them its label back.
 */
import { CorollaryError } from '../../errors.js';
import { isBlank, isIri, isLiteral, type TermText, type TextQuad } from '../../terms.js';
import { RDF_FIRST, RDF_NIL, RDF_REST, RDF_TYPE } from '../../vocabulary.js';

export interface Description {
  /** Absent for a blank node that needs no label. */
  readonly subject?: TermText;
  /** `rdf:type` comes first. */
  readonly properties: readonly (readonly [TermText, readonly Value[]])[];
}

export type Value = TermText | Description | Value[];

/** What a format can abbreviate. */
export interface Abbreviations {
  readonly nestedNodes: boolean;
  readonly literalsInLists: boolean;
}

type Properties = Map<TermText, Set<TermText>>;
type Subjects = Map<TermText, Properties>;

interface BlankUse {
  readonly graph: TermText;
  /** The subject of each quad that has it as the object. */
  readonly referrers: TermText[];
  shared: boolean;
}

const MAX_DEPTH = 16;

/** The descriptions of each graph, the default graph first. */
export function layOut(
  quads: readonly TextQuad[],
  whole: boolean,
  abbreviations: Abbreviations,
): Map<TermText, Description[]> {
  const graphs = new Map<TermText, Subjects>([['', new Map()]]);
  const blanks = new Map<TermText, BlankUse>();
  const use = (blank: TermText, graph: TermText): BlankUse => {
    const found = entry(blanks, blank, () => ({ graph, referrers: [], shared: false }));
    found.shared ||= found.graph !== graph;
    return found;
  };
  for (const [subject, predicate, object, graph] of quads) {
    if (isLiteral(subject) || !isIri(predicate)) {
      throw cannotWrite(`The statement ${subject} ${predicate} ${object} is not RDF, so no format holds it.`);
    }
    const subjects = entry(graphs, graph, (): Subjects => new Map());
    const properties = entry(subjects, subject, (): Properties => new Map());
    const objects = entry(properties, predicate, () => new Set<TermText>());
    if (objects.has(object)) continue;
    objects.add(object);
    if (!whole) continue;
    if (isBlank(subject)) use(subject, graph);
    if (isBlank(object)) use(object, graph).referrers.push(subject);
    if (isBlank(graph)) use(graph, graph).shared = true;
  }
  const filled = [...graphs].filter(([, subjects]) => subjects.size > 0);
  return new Map(
    filled.map(([graph, subjects]) => [graph, new GraphLayout(subjects, blanks, abbreviations).trees()]),
  );
}

export function cannotWrite(message: string): CorollaryError {
  return new CorollaryError('not-acceptable', 'format-cannot-hold-data', message);
}

function entry<Key, Item>(map: Map<Key, Item>, key: Key, create: () => Item): Item {
  let item = map.get(key);
  if (item === undefined) map.set(key, (item = create()));
  return item;
}

class GraphLayout {
  /** The blank nodes from which a well-formed list runs to `rdf:nil`, with their member and the next cell. */
  private readonly cells = new Map<TermText, readonly [TermText, TermText]>();
  private readonly placed = new Set<TermText>();

  constructor(
    private readonly subjects: Subjects,
    private readonly blanks: Map<TermText, BlankUse>,
    private readonly abbreviations: Abbreviations,
  ) {}

  trees(): Description[] {
    this.findLists();
    const all = [...this.subjects.keys()];
    const isInner = (node: TermText): boolean =>
      this.cells.has(node) || (this.abbreviations.nestedNodes && this.referenceCount(node) === 1);
    const trees: Description[] = [];
    // What is left of the inner nodes, once the others are placed, is too deep or on a cycle.
    for (const subject of [...all.filter((node) => !isInner(node)), ...all.filter(isInner)]) {
      if (this.placed.has(subject)) continue;
      const anonymous = this.abbreviations.nestedNodes && this.referenceCount(subject) === 0;
      trees.push({ subject: anonymous ? undefined : subject, properties: this.properties(subject, 0) });
    }
    return trees;
  }

  /** Known only for a blank node that this graph has to itself. */
  private referenceCount(node: TermText): number | undefined {
    const use = this.blanks.get(node);
    return use && !use.shared ? use.referrers.length : undefined;
  }

  private findLists(): void {
    for (const [last, properties] of this.subjects) {
      if (!properties.get(RDF_REST)?.has(RDF_NIL)) continue;
      let [cell, next] = [last, RDF_NIL];
      while (this.addCell(cell, next)) [cell, next] = [this.blanks.get(cell)?.referrers[0] ?? '', cell];
    }
  }

  private addCell(cell: TermText, next: TermText): boolean {
    const properties = this.subjects.get(cell);
    const [firsts, rests] = [properties?.get(RDF_FIRST), properties?.get(RDF_REST)];
    if (properties?.size !== 2 || firsts?.size !== 1 || rests?.size !== 1 || !rests.has(next)) return false;
    const [member] = firsts;
    if (this.referenceCount(cell) !== 1 || (isLiteral(member) && !this.abbreviations.literalsInLists))
      return false;
    this.cells.set(cell, [member, next]);
    return true;
  }

  private properties(subject: TermText, depth: number): Description['properties'] {
    this.placed.add(subject);
    return [...(this.subjects.get(subject) ?? [])]
      .sort(([a], [b]) => Number(b === RDF_TYPE) - Number(a === RDF_TYPE))
      .map(([predicate, objects]) => [
        predicate,
        [...objects].map((object) => this.value(object, depth + 1)),
      ]);
  }

  private value(term: TermText, depth: number): Value {
    if (depth > MAX_DEPTH || this.referenceCount(term) !== 1 || this.placed.has(term)) return term;
    const members = this.takeList(term);
    if (members) return members.map((member) => this.value(member, depth + 1));
    return this.abbreviations.nestedNodes ? { properties: this.properties(term, depth) } : term;
  }

  private takeList(head: TermText): TermText[] | undefined {
    const members = new Map<TermText, TermText>();
    let node = head;
    for (let cell = this.cells.get(node); cell && !this.placed.has(node); cell = this.cells.get(node)) {
      this.cells.delete(node);
      members.set(node, cell[0]);
      node = cell[1];
    }
    if (node !== RDF_NIL) return undefined;
    for (const cell of members.keys()) this.placed.add(cell);
    return [...members.values()];
  }
}
