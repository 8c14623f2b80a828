import type { TextQuad } from '../terms.js';
import { INFERRED_GRAPH, NO_TERM, type Dictionary, type TermId } from './dictionary.js';
import { flagsOf, QuadCursor, Scope, type GraphSelector, type Tables } from './quad-cursor.js';
import { NO_ROW } from './rows.js';

/** Reads a store at one version. */
export class DatasetView {
  constructor(
    private readonly store: Tables,
    readonly version: number,
  ) {}

  /** The ids in this view's quads last as long as the view. Retain any other that must outlast a commit. */
  get dictionary(): Dictionary {
    return this.store.dictionary;
  }

  cursor(): QuadCursor {
    return new QuadCursor(this.store, this.version);
  }

  has(subject: TermId, predicate: TermId, object: TermId, selector: GraphSelector): boolean {
    const { triples, flags, memberships } = this.store;
    const row = triples.find(subject, predicate, object);
    if (selector === NO_TERM || (flags.at(row, this.version) & flagsOf(selector)) === 0) return false;
    return (
      selector <= INFERRED_GRAPH ||
      memberships.present.at(memberships.find(row, selector), this.version) !== 0
    );
  }

  /** Whether the selected graphs hold any triple. An empty named graph does not exist. */
  hasGraph(selector: GraphSelector): boolean {
    const cursor = this.cursor();
    cursor.open(NO_TERM, NO_TERM, NO_TERM, selector);
    return cursor.next();
  }

  /** The named graphs that hold a triple. `INFERRED_GRAPH` is not one of them. */
  *namedGraphs(): Generator<TermId> {
    const { byGraph } = this.store.memberships;
    for (let graph = INFERRED_GRAPH + 1; graph < byGraph.keyLimit; graph++) {
      if (byGraph.first(graph) !== NO_ROW && this.hasGraph(graph)) yield graph;
    }
  }

  /** At least the number of triples that match, in constant time, for planning joins. */
  estimate(subject: TermId, predicate: TermId, object: TermId, selector: GraphSelector): number {
    const { triples, memberships } = this.store;
    const matches = triples.count(subject, predicate, object);
    if (selector > INFERRED_GRAPH) return Math.min(matches, memberships.byGraph.size(selector));
    const isNamed = selector === Scope.EachNamed || selector === Scope.NamedUnion;
    return isNamed ? Math.min(matches, memberships.size) : matches;
  }

  /** About how many different subjects occur with this predicate, or with any for `NO_TERM`. */
  distinctSubjects(predicate: TermId): number {
    const { bySubject } = this.store.triples;
    return predicate === NO_TERM ? bySubject.chains.keyCount : bySubject.distinctNodes(predicate);
  }

  /** About how many different objects occur with this predicate, or with any for `NO_TERM`. */
  distinctObjects(predicate: TermId): number {
    const { byObject } = this.store.triples;
    return predicate === NO_TERM ? byObject.chains.keyCount : byObject.distinctNodes(predicate);
  }

  distinctPredicates(): number {
    return this.store.triples.byPredicate.keyCount;
  }

  /** Everything in the selected graphs, as text. Only `Scope.EachNamed` gives graph names. */
  *quads(selector: GraphSelector): Generator<TextQuad> {
    const { dictionary } = this;
    const cursor = this.cursor();
    cursor.open(NO_TERM, NO_TERM, NO_TERM, selector);
    while (cursor.next()) {
      yield [
        dictionary.text(cursor.subject),
        dictionary.text(cursor.predicate),
        dictionary.text(cursor.object),
        selector === Scope.EachNamed ? dictionary.text(cursor.graph) : '',
      ];
    }
  }
}

/** A view that keeps its version's rows alive until it is released. */
export class Snapshot extends DatasetView {
  constructor(
    store: Tables,
    version: number,
    private onRelease: (() => void) | undefined,
  ) {
    super(store, version);
  }

  release(): void {
    this.onRelease?.();
    this.onRelease = undefined;
  }
}
