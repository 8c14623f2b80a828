import { isVariable, type Algebra, type TermOrVariable, type Variable } from '../algebra.js';
import type { Dataset, Graph } from './dataset.js';
import type { Execution } from './execution.js';

/** The slots of one query or subquery. */
export class Slots {
  /** Those that change while it runs. */
  readonly changing: number[] = [];
  private readonly byTerm = new Map<TermOrVariable, number>();

  constructor(private readonly execution: Execution) {}

  /** A variable's slot, or one that always holds the constant. */
  of(term: TermOrVariable): number {
    let slot = this.byTerm.get(term);
    if (slot === undefined) {
      slot = isVariable(term) ? this.unnamed() : this.execution.newSlot(this.execution.terms.idOf(term));
      this.byTerm.set(term, slot);
    }
    return slot;
  }

  ofEach(terms: Iterable<TermOrVariable>): number[] {
    return [...terms].map((term) => this.of(term));
  }

  unnamed(): number {
    const slot = this.execution.newSlot();
    this.changing.push(slot);
    return slot;
  }
}

/** Where in a query an operator stands. */
export interface Frame {
  readonly execution: Execution;
  readonly dataset: Dataset;
  readonly slots: Slots;
  /** The active graph. Under `GRAPH ?g` it is a slot, which every solution binds to a graph's name. */
  readonly graph: Graph | number;
  /** The variables that may be bound when a run starts. */
  readonly bound: ReadonlySet<Variable>;
  /** Those that an enclosing `EXISTS` has substituted, and that are therefore in scope everywhere. */
  readonly substituted: ReadonlySet<Variable>;
  /** Whether the operator runs only once, before anything is bound. */
  readonly isFirst: boolean;
  /** The operation whose solutions are written out as they come, and never compared. */
  readonly output?: Algebra;
}

export function rootFrame(
  execution: Execution,
  dataset: Dataset,
  graph: Frame['graph'] = dataset.defaultGraph,
): Frame {
  const none = new Set<Variable>();
  return {
    execution,
    dataset,
    slots: new Slots(execution),
    graph,
    bound: none,
    substituted: none,
    isFirst: true,
  };
}

/** The frame of an operator that runs for each solution that binds these variables. */
export function after(frame: Frame, variables: Iterable<Variable>): Frame {
  return { ...frame, bound: new Set([...frame.bound, ...variables]), isFirst: false };
}
