/**
 * The change that turns one graph into another, up to the labels of blank nodes.
 *
 * Any one-to-one pairing of new blank nodes with old ones gives a right result; a good one gives a small change.
 * Pairs are made from the top down: under the same subject and predicate, first the nodes with the same content at
 * any depth, then those with the same values of their own, then whichever are left.
 */
import { isBlank, NO_TERM, quadLine, type QuadStore, type TermText, type TextQuad } from '#rdf';

export interface GraphDifference {
  readonly removed: readonly TextQuad[];
  readonly added: readonly TextQuad[];
}

/** Nodes that differ only below this depth are paired in order. */
const MAX_DEPTH = 32;

/** The blank nodes of one graph. */
class BlankNodes {
  readonly outgoing = new Map<TermText, TextQuad[]>();
  /** By subject, then by predicate. */
  readonly children = new Map<TermText, Map<TermText, TermText[]>>();
  readonly roots: TermText[];
  /** Equal for nodes with the same values of their own, and with the same content at any depth. */
  shallow = new Map<TermText, number>();
  deep = new Map<TermText, number>();

  constructor(triples: readonly TextQuad[]) {
    const objects = new Set<TermText>();
    for (const triple of triples) {
      const [subject, predicate, object] = triple;
      if (isBlank(subject)) entry(this.outgoing, subject, () => []).push(triple);
      if (!isBlank(object)) continue;
      objects.add(object);
      entry(this.outgoing, object, () => []);
      entry(
        entry(this.children, subject, () => new Map<TermText, TermText[]>()),
        predicate,
        () => [],
      ).push(object);
    }
    this.roots = [...this.outgoing.keys()].filter((node) => !objects.has(node));
  }

  /** Looks one level deeper. */
  refine(colours: Map<string, number>): void {
    const refined = [...this.outgoing].map(([node, triples]) => {
      const values = triples.map(
        ([, predicate, object]) => `${predicate} ${isBlank(object) ? (this.deep.get(object) ?? '') : object}`,
      );
      return [node, entry(colours, values.sort().join('\n'), () => colours.size)] as const;
    });
    this.deep = new Map(refined);
    if (this.shallow.size === 0) this.shallow = this.deep;
  }
}

function entry<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

/** For each new blank node that has one, its old counterpart. */
function pairBlankNodes(old: BlankNodes, fresh: BlankNodes): Map<TermText, TermText> {
  const pairs = new Map<TermText, TermText>();
  if (old.outgoing.size === 0 || fresh.outgoing.size === 0) return pairs;
  for (let depth = 0, known = 0; depth < MAX_DEPTH; depth++) {
    const colours = new Map<string, number>();
    for (const graph of [old, fresh]) graph.refine(colours);
    if (colours.size === known) break;
    known = colours.size;
  }
  const taken = new Set<TermText>();
  const pending: [TermText, TermText][] = [];
  const pairUp = (olds: readonly TermText[], news: readonly TermText[]): void => {
    for (const likeness of ['deep', 'shallow', undefined] as const) {
      const free = new Map<number | undefined, TermText[]>();
      for (const node of olds.toReversed())
        if (!taken.has(node)) entry(free, likeness && old[likeness].get(node), () => []).push(node);
      for (const node of news) {
        const match = pairs.has(node) ? undefined : free.get(likeness && fresh[likeness].get(node))?.pop();
        if (match === undefined) continue;
        pairs.set(node, match);
        taken.add(match);
        pending.push([match, node]);
      }
    }
  };
  const descend = (): void => {
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      for (const [predicate, news] of fresh.children.get(pair[1]) ?? [])
        pairUp(old.children.get(pair[0])?.get(predicate) ?? [], news);
    }
  };
  for (const subject of fresh.children.keys()) if (!isBlank(subject)) pending.push([subject, subject]);
  pairUp(old.roots, fresh.roots);
  descend();
  pairUp([...old.outgoing.keys()], [...fresh.outgoing.keys()]);
  return pairs;
}

/** The two must have no label in common. A new blank node that has no counterpart keeps its own. */
export function graphDifference(before: readonly TextQuad[], after: readonly TextQuad[]): GraphDifference {
  if (before.length === 0) return { removed: [], added: after };
  const byLine = (triples: readonly TextQuad[]): Map<string, TextQuad> =>
    new Map(triples.map((triple) => [quadLine(triple), triple]));
  const distinct = [...byLine(after).values()];
  const pairs = pairBlankNodes(new BlankNodes(before), new BlankNodes(distinct));
  const removed = byLine(before);
  const added = distinct
    .map(([subject, predicate, object]): TextQuad => [
      pairs.get(subject) ?? subject,
      predicate,
      pairs.get(object) ?? object,
      '',
    ])
    .filter((triple) => !removed.delete(quadLine(triple)));
  return { removed: [...removed.values()], added };
}

/** The change that makes a named graph of a store hold these triples. */
export function differenceFrom(
  store: QuadStore,
  graph: TermText,
  triples: readonly TextQuad[],
): GraphDifference {
  const id = store.dictionary.lookup(graph);
  return graphDifference(id === NO_TERM ? [] : [...store.current.quads(id)], triples);
}
