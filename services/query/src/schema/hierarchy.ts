/**
 * A hierarchy, from edges that lead from a node up to a more general one.
 *
 * Nodes on a cycle are equivalent and form one group, so the groups have no cycle. Anonymous nodes carry edges like
 * any other, but answers hold only named ones: a group with no named member is looked through.
 */
import { iriOf, isIri, type TermText } from '#rdf';

export interface Relatives {
  readonly parents: string[];
  readonly children: string[];
  readonly ancestors: string[];
  readonly descendants: string[];
  readonly equivalents: string[];
  readonly roots: string[];
}

interface Group {
  readonly members: TermText[];
  readonly names: string[];
  readonly up: Set<Group>;
  readonly down: Set<Group>;
}

type Direction = 'up' | 'down';

/** Every group that one or more steps lead to. The walk does not go on from a group where it `stops`. */
function beyond(
  starts: Iterable<Group>,
  direction: Direction,
  stops?: (group: Group) => boolean,
): Set<Group> {
  const reached = new Set([...starts].flatMap((start) => [...start[direction]]));
  for (const group of reached) if (!stops?.(group)) for (const next of group[direction]) reached.add(next);
  return reached;
}

function isNamed({ names }: Group): boolean {
  return names.length > 0;
}

function namesOf(groups: Iterable<Group>): string[] {
  return [...groups].flatMap(({ names }) => names).sort();
}

function direct(group: Group, direction: Direction): Group[] {
  const nearest = [...beyond([group], direction, isNamed)].filter(isNamed);
  const implied = beyond(nearest, direction);
  return nearest.filter((candidate) => !implied.has(candidate));
}

/** The nodes in the order in which a depth-first walk leaves them. */
function finishingOrder(edges: ReadonlyMap<TermText, readonly TermText[]>): TermText[] {
  const order: TermText[] = [];
  const seen = new Set<TermText>();
  const path: [TermText | undefined, Iterator<TermText>][] = [[undefined, edges.keys()]];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top[1].next();
    if (next.done) {
      path.pop();
      if (top[0] !== undefined) order.push(top[0]);
    } else if (!seen.has(next.value)) {
      seen.add(next.value);
      path.push([next.value, (edges.get(next.value) ?? []).values()]);
    }
  }
  return order;
}

export class Hierarchy {
  private readonly groups = new Map<TermText, Group>();
  private readonly rootGroups: ReadonlySet<Group>;

  constructor(nodes: Iterable<TermText>, edges: readonly (readonly [lower: TermText, upper: TermText])[]) {
    const all = [...new Set([...nodes, ...edges.flat()])];
    const [up, down] = [0, 1].map(() => new Map(all.map((node): [TermText, TermText[]] => [node, []])));
    for (const [lower, upper] of edges) {
      up.get(lower)?.push(upper);
      down.get(upper)?.push(lower);
    }
    // Kosaraju's algorithm for strongly connected components.
    for (const start of finishingOrder(up).reverse()) {
      if (this.groups.has(start)) continue;
      const group: Group = { members: [start], names: [], up: new Set(), down: new Set() };
      this.groups.set(start, group);
      for (const member of group.members) {
        if (isIri(member)) group.names.push(iriOf(member));
        for (const lower of down.get(member) ?? []) {
          const other = this.groups.get(lower);
          if (!other) {
            this.groups.set(lower, group);
            group.members.push(lower);
          } else if (other !== group) {
            group.down.add(other);
            other.up.add(group);
          }
        }
      }
    }
    const named = [...new Set(this.groups.values())].filter(isNamed);
    const below = beyond(named, 'down');
    this.rootGroups = new Set(named.filter((group) => !below.has(group)));
  }

  get roots(): string[] {
    return namesOf(this.rootGroups);
  }

  get names(): string[] {
    return namesOf(new Set(this.groups.values()));
  }

  has(node: TermText): boolean {
    return this.groups.has(node);
  }

  /** The node, its equivalents and its ancestors, anonymous ones included. */
  upwards(node: TermText): Set<TermText> {
    const group = this.groups.get(node);
    return new Set(group ? [group, ...beyond([group], 'up')].flatMap(({ members }) => members) : [node]);
  }

  /** A node that is not in the hierarchy stands alone. A root is its own root. */
  relatives(node: TermText): Relatives {
    const group = this.groups.get(node) ?? {
      members: [node],
      names: [iriOf(node)],
      up: new Set(),
      down: new Set(),
    };
    const ancestors = [...beyond([group], 'up')].filter(isNamed);
    return {
      parents: namesOf(direct(group, 'up')),
      children: namesOf(direct(group, 'down')),
      ancestors: namesOf(ancestors),
      descendants: namesOf(beyond([group], 'down')),
      equivalents: namesOf([group]).filter((name) => name !== iriOf(node)),
      roots: namesOf(
        ancestors.length === 0 ? [group] : ancestors.filter((above) => this.rootGroups.has(above)),
      ),
    };
  }
}
