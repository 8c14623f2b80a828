import { NO_ROW, NO_TERM, type TermId } from '#rdf';
import { distinct } from '../network/distinct.js';
import { FactState } from '../network/facts.js';
import type { AggregateSpec } from '../program.js';
import { Operator } from './operator.js';

/** Reduces a changed group afresh, so a sum of doubles can't drift and a minimum needs no heap. */
export class Aggregate extends Operator<AggregateSpec> {
  notice(_relation: TermId, group: TermId): void {
    const { pending } = this;
    if (pending.length === 0 || pending.items[pending.length - 1] !== group) pending.push(group);
  }

  flush(countsFlips: boolean): void {
    const { network, pending, scan } = this;
    const { triples } = network;
    for (const group of distinct(pending.items.subarray(0, pending.length))) {
      const members: TermId[] = [];
      for (let row = scan.first(group, this.input, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
        network.budget.step();
        if (network.facts.has(row, FactState.Linked)) members.push(triples.object(row));
      }
      const result = members.length > 0 ? this.spec.reduce(members, network) : NO_TERM;
      for (let row = scan.first(group, this.output, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
        if (triples.object(row) !== result) network.setGiven(row, false);
      }
      if (result !== NO_TERM) this.give(group, result, countsFlips);
    }
    pending.clear();
  }
}
