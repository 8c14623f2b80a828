import { NO_TERM, Scope, type DatasetView, type QuadCursor, type TermId } from '#rdf';
import type { Graph } from './dataset.js';
import type { Frame } from './frame.js';

/** Reads the triples of a frame's active graph. While its graph slot is unbound, it reads each named graph. */
export class GraphCursor {
  /** Holds the current match. */
  readonly quad: QuadCursor;

  private readonly view: DatasetView;
  private readonly row: readonly number[];
  private readonly active: Graph | number;
  private readonly eachNamed: Graph;
  private readonly boundGraph = [NO_TERM];

  private graphs: Graph = [];
  private position = 0;
  private subject = NO_TERM;
  private predicate = NO_TERM;
  private object = NO_TERM;

  constructor({ execution, dataset, graph }: Frame) {
    this.view = execution.view;
    this.row = execution.row;
    this.quad = this.view.cursor();
    this.active = graph;
    this.eachNamed = dataset.listed ?? [Scope.EachNamed];
  }

  /** At least the number of matches. A negative id is a term that the store lacks. */
  estimate(subject: TermId, predicate: TermId, object: TermId): number {
    if ((subject | predicate | object) < 0) return 0;
    const graphs = this.activeGraphs();
    let count = 0;
    for (let index = 0; index < graphs.length; index++) {
      count += this.view.estimate(subject, predicate, object, graphs[index]);
    }
    return count;
  }

  open(subject: TermId, predicate: TermId, object: TermId): void {
    this.graphs = this.activeGraphs();
    this.subject = subject;
    this.predicate = predicate;
    this.object = object;
    this.position = (subject | predicate | object) < 0 ? this.graphs.length : 0;
    if (this.position < this.graphs.length) this.quad.open(subject, predicate, object, this.graphs[0]);
  }

  next(): boolean {
    const { quad, graphs } = this;
    while (this.position < graphs.length) {
      if (quad.next()) {
        if (this.position === 0 || !this.wasMerged()) return true;
      } else if (++this.position < graphs.length) {
        quad.open(this.subject, this.predicate, this.object, graphs[this.position]);
      }
    }
    return false;
  }

  /** Whether any triple matches. */
  has(subject: TermId, predicate: TermId, object: TermId): boolean {
    this.open(subject, predicate, object);
    return this.next();
  }

  private activeGraphs(): Graph {
    const { active } = this;
    if (typeof active !== 'number') return active;
    this.boundGraph[0] = this.row[active];
    return this.row[active] === NO_TERM ? this.eachNamed : this.boundGraph;
  }

  /** Whether an earlier graph of a merge gave this triple. */
  private wasMerged(): boolean {
    if (typeof this.active === 'number') return false;
    const { subject, predicate, object } = this.quad;
    for (let index = 0; index < this.position; index++) {
      if (this.view.has(subject, predicate, object, this.graphs[index])) return true;
    }
    return false;
  }
}
