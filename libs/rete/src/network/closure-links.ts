/**
 * The single steps of the properties that are transitive.
 *
 * A chain of n has n² facts, and joining those with each other takes n³ steps. Every one of them is a path of links, so
 * a transitive rule need only put one link in front of a fact (Hu, Motik and Horrocks, "Modular Materialisation of
 * Datalog Programs"). A link is an internal fact with the supports of its triple, less those by a rule that follows
 * links. It only narrows a rule, and so is no premise of a proof.
 *
 * All properties share the one relation, since a link too many does no harm. That lets a regime's rules copy a closure
 * to a superproperty or an inverse without making each of its facts a link: the links of the copy are already there.
 * `(property CLOSED UNIT)` says which properties have links.
 */
import { grown, NO_ROW, NO_TERM, TripleScan, type Row, type TermId } from '#rdf';
import { CLOSED, CLOSURE_LINK } from '../program.js';
import { FactState } from './facts.js';
import type { Production } from './join-node.js';
import type { DerivationSource, WorkingMemory } from './working-memory.js';

/** The highest rank among the premises of a given fact. */
const NO_RANK = -1;

export class ClosureLinks {
  private readonly link: TermId;
  private readonly closed: TermId;
  /** By term: 1 for a property that has links. */
  private isClosed = new Uint8Array(0);
  /** The properties for which the open transaction has changed that. */
  private toggled: TermId[] = [];

  constructor(private readonly network: WorkingMemory) {
    this.link = network.constant(CLOSURE_LINK);
    this.closed = network.constant(CLOSED);
  }

  /** Starts to follow which properties are closed. */
  listen(derivations: DerivationSource): void {
    this.network.listeners.set(this.closed, (row, isLinked) => {
      const property = this.network.triples.subject(row);
      this.toggle(property);
      this.toggled.push(property);
      this.supportAll(property, isLinked, derivations);
    });
  }

  has(property: TermId): boolean {
    return property < this.isClosed.length && this.isClosed[property] !== 0;
  }

  /** Counts or discounts one support of a closed property's fact: an instance of a production, or else its being given. */
  support(row: Row, isGaining: boolean, production?: Production, highestRank = NO_RANK): void {
    if (production?.implication.followsLinks) return;
    const { triples } = this.network;
    this.supportLink(triples.subject(row), triples.object(row), isGaining, highestRank);
  }

  endTransaction(isCommitted: boolean): void {
    if (this.toggled.length === 0) return;
    if (!isCommitted) for (const property of this.toggled) this.toggle(property);
    this.toggled = [];
  }

  private toggle(property: TermId): void {
    if (property >= this.isClosed.length) this.isClosed = grown(this.isClosed, property);
    this.isClosed[property] ^= 1;
  }

  private supportAll(property: TermId, isGaining: boolean, derivations: DerivationSource): void {
    const { triples, facts } = this.network;
    const scan = new TripleScan(triples);
    for (let row = scan.first(NO_TERM, property, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
      if (facts.has(row, FactState.Given)) this.support(row, isGaining);
    }
    derivations.forEachWith(
      property,
      ({ isCounted, implication }) => isCounted && !implication.followsLinks,
      (subject, object, highestRank) => this.supportLink(subject, object, isGaining, highestRank),
    );
  }

  private supportLink(subject: TermId, object: TermId, isGaining: boolean, highestRank: number): void {
    const { network } = this;
    if (subject !== object)
      network.support(network.triples.ensure(subject, this.link, object), isGaining, highestRank);
  }
}
