/**
 * Holds the absence of a key while a rule asks for it and nothing blocks it.
 *
 * An absence is withdrawn as soon as a blocker is linked, but given only when every lower level has settled.
 * So a rule never fires on an absence that the same transaction is about to end.
 */
import { NO_ROW, NO_TERM, type Row, type TermId } from '#rdf';
import type { Network } from '../network/network.js';
import type { AbsenceSpec } from '../program.js';
import { Operator } from './operator.js';

export class Absence extends Operator<AbsenceSpec> {
  /** For a rule that negates its own head: the goals whose facts may rest on its own conclusions. */
  suspects: ReadonlySet<string> = new Set();
  private readonly demand: TermId;

  /** @param holdsWithout Whether a blocker would hold without the rule's own conclusions. */
  constructor(
    spec: AbsenceSpec,
    ruleName: string,
    network: Network,
    private readonly holdsWithout: (blocker: Row, absence: Absence) => boolean,
  ) {
    super(spec, ruleName, network);
    this.demand = network.constant(spec.demand);
  }

  override get sources(): readonly TermId[] {
    return [this.input, this.demand];
  }

  notice(relation: TermId, subject: TermId, object: TermId, isLinked: boolean): void {
    if (isLinked && relation === this.input && !this.spec.negatesOwnHead) this.withdraw(subject, object);
    else this.reconsider(subject, object);
  }

  reconsider(subject: TermId, object: TermId): void {
    this.pending.push(subject);
    this.pending.push(object);
  }

  reconsiderBlocked(): void {
    const { scan } = this;
    const { triples } = this.network;
    for (let row = scan.first(NO_TERM, this.input, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
      this.reconsider(triples.subject(row), triples.object(row));
    }
  }

  flush(countsFlips: boolean): void {
    const { pending, network } = this;
    for (let at = 0; at < pending.length; at += 2) {
      const subject = pending.items[at];
      const object = pending.items[at + 1];
      network.budget.step();
      if (this.isAbsent(subject, object)) this.give(subject, object, countsFlips);
      else this.withdraw(subject, object);
    }
    pending.clear();
  }

  private isAbsent(subject: TermId, object: TermId): boolean {
    if (this.network.liveRow(subject, this.demand, object) === NO_ROW) return false;
    const blocker = this.network.liveRow(subject, this.input, object);
    return blocker === NO_ROW || (this.spec.negatesOwnHead && !this.holdsWithout(blocker, this));
  }

  withdraw(subject: TermId, object: TermId): void {
    this.network.setGiven(this.network.triples.find(subject, this.output, object), false);
  }
}
