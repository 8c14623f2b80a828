/**
 * The `owl:sameAs` facts that are given, or that some rule other than those of equality derives.
 *
 * n equal terms have n² `sameAs` facts, and joining those with each other takes n³ steps. Every one of them
 * follows by a path of links, so the rules of equality need only take one link at a time. A link is an internal
 * fact with the same supports as its `sameAs`. It only narrows a rule, and so is no premise of a proof.
 *
 * A key makes all its holders equal at one go, which would give n² links. A rule that does so names their group, and
 * the regime links each to the group's hub instead. Literals don't pass equality on, so they keep their own links.
 */
import { iriTerm, NO_ROW, NO_TERM, OWL, TermKind, TripleScan, type Row, type TermId } from '#rdf';
import { EQUALITY_LINK } from '../program.js';
import { FactState } from './facts.js';
import type { Production } from './join-node.js';
import type { DerivationSource, WorkingMemory } from './working-memory.js';

/** The highest rank among the premises of a given fact. */
const NO_RANK = -1;

export class EqualityLinks {
  /** `owl:sameAs` while links are kept, and `NO_TERM` otherwise. */
  source: TermId = NO_TERM;
  private readonly sameAs: TermId;
  private readonly link: TermId;

  constructor(private readonly network: WorkingMemory) {
    this.sameAs = network.constant(iriTerm(`${OWL}sameAs`));
    this.link = network.constant(EQUALITY_LINK);
  }

  /** Counts or discounts one support of a `sameAs` fact: an instance of a production, or else its being given. */
  support(row: Row, isGaining: boolean, production?: Production, highestRank = NO_RANK): void {
    const { triples } = this.network;
    const [subject, object] = [triples.subject(row), triples.object(row)];
    if (subject === object || production?.node.reads(this.link)) return;
    if (production?.implication.isOfGroup && !this.isLiteral(subject) && !this.isLiteral(object)) return;
    this.network.support(triples.ensure(subject, this.link, object), isGaining, highestRank);
  }

  /** Starts or stops keeping links, at a fixpoint. Gives the way to undo it. */
  keep(isWanted: boolean, derivations: DerivationSource): () => void {
    const before = this.source;
    this.source = isWanted ? this.sameAs : NO_TERM;
    if (this.source !== before) this.supportAll(isWanted, derivations);
    return () => (this.source = before);
  }

  private isLiteral(term: TermId): boolean {
    return this.network.dictionary.kind(term) === TermKind.Literal;
  }

  private supportAll(isGaining: boolean, derivations: DerivationSource): void {
    const { triples, facts } = this.network;
    const scan = new TripleScan(triples);
    for (let row = scan.first(NO_TERM, this.sameAs, NO_TERM); row !== NO_ROW; row = scan.next(row)) {
      if (facts.has(row, FactState.Given)) this.support(row, isGaining);
      derivations.forEach(row, (production, _premises, highestRank) => {
        this.support(row, isGaining, production, highestRank);
        return true;
      });
    }
  }
}
