/**
 * Picks one member of each group as its hub, so that rules can relate the members to it and not all to each other.
 *
 * `(group hub member)` is given for some of the linked `(member among group)`. Which one is picked depends on the
 * history, so it may only guard rules. Whenever a group has members in a round, one of them is a hub: a certain member
 * serves for all rounds, and each timed one is a hub itself. A literal is never picked.
 *
 * A rule must match the hub's membership beside it. A given fact ranks below all, so what followed from the hub alone
 * could come to support that membership.
 */
import { NO_ROW, NO_TERM, TermKind, TripleScan, type Row, type TermId } from '#rdf';
import type { Grouping } from '../program.js';
import { FactState } from './facts.js';
import { NEVER } from './timeline.js';
import type { WorkingMemory } from './working-memory.js';

const { Given, Linked, Timed } = FactState;

export class Hubs {
  private readonly among: TermId;
  private readonly hub: TermId;
  private readonly scan: TripleScan;

  constructor(
    private readonly network: WorkingMemory,
    { among, hub }: Grouping,
  ) {
    this.among = network.constant(among);
    this.hub = network.constant(hub);
    this.scan = new TripleScan(network.triples);
  }

  listen(): void {
    this.network.listeners.set(this.among, (row, isLinked) => (isLinked ? this.join(row) : this.leave(row)));
  }

  private join(membership: Row): void {
    const { network } = this;
    const { facts, triples } = network;
    if (!this.isEligible(membership)) return;
    // A certain hub would make links certain that its own membership may rest on.
    if (facts.has(membership, Timed))
      network.giveRounds(this.hubRow(membership), network.timed.timelineOf(membership));
    else if (!this.hasCertainHub(triples.object(membership))) network.setGiven(this.hubRow(membership), true);
  }

  private leave(membership: Row): void {
    const { network, scan } = this;
    const { facts, triples } = network;
    const group = triples.object(membership);
    const hub = triples.find(group, this.hub, triples.subject(membership));
    if (facts.has(membership, Timed)) network.giveRounds(hub, NEVER);
    if (!network.setGiven(hub, false)) return;
    for (let other = scan.first(NO_TERM, this.among, group); other !== NO_ROW; other = scan.next(other)) {
      if (other !== membership && this.isCertain(other) && this.isEligible(other)) {
        network.setGiven(this.hubRow(other), true);
        return;
      }
    }
  }

  private hubRow(membership: Row): Row {
    const { triples } = this.network;
    return triples.ensure(triples.object(membership), this.hub, triples.subject(membership));
  }

  private hasCertainHub(group: TermId): boolean {
    const { scan } = this;
    const { facts, triples } = this.network;
    for (let row = scan.first(group, this.hub, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
      if (facts.has(row, Given) && this.isCertain(triples.find(triples.object(row), this.among, group)))
        return true;
    }
    return false;
  }

  private isCertain(membership: Row): boolean {
    return this.network.facts.has(membership, Linked) && !this.network.facts.has(membership, Timed);
  }

  private isEligible(membership: Row): boolean {
    const { dictionary, triples } = this.network;
    return dictionary.kind(triples.subject(membership)) !== TermKind.Literal;
  }
}
