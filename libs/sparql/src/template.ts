import { DEFAULT_GRAPH, NO_TERM, TermKind } from '#rdf';
import { isBlankVariable, type QuadPattern, type TermOrVariable } from './algebra.js';
import type { Execution } from './runtime/execution.js';

/** The quads of `CONSTRUCT`, `INSERT` or `DELETE`, as slots of the row. */
export class Template {
  private readonly quads: readonly (readonly number[])[];
  private readonly blankSlots = new Map<TermOrVariable, number>();

  constructor(
    quads: readonly QuadPattern[],
    slotOf: (term: TermOrVariable) => number,
    private readonly execution: Execution,
  ) {
    this.quads = quads.map((quad) =>
      quad.map((term) => {
        if (!isBlankVariable(term)) return slotOf(term);
        const slot = this.blankSlots.get(term) ?? execution.newSlot();
        this.blankSlots.set(term, slot);
        return slot;
      }),
    );
  }

  /** Visits the slots of each quad that the current solution makes into valid RDF, with new blank nodes. */
  instantiate(visit: (slots: readonly number[]) => void): void {
    const { execution } = this;
    const { row, terms, request } = execution;
    for (const slot of this.blankSlots.values()) row[slot] = terms.idOf(request.newBlankNode());
    execution.spend(this.quads.length);
    for (const slots of this.quads) {
      const subject = row[slots[0]];
      const predicate = row[slots[1]];
      const graph = row[slots[3]];
      if (subject === NO_TERM || predicate === NO_TERM || row[slots[2]] === NO_TERM || graph === NO_TERM)
        continue;
      if (terms.kind(subject) === TermKind.Literal || terms.kind(predicate) !== TermKind.Iri) continue;
      if (graph === DEFAULT_GRAPH || terms.kind(graph) !== TermKind.Literal) visit(slots);
    }
  }
}
