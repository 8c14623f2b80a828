import type { Row, TermId, TermText, TripleTable } from '#rdf';
import type { Facts } from './facts.js';
import type { Production } from './join-node.js';

/** Told when a fact of an internal relation is linked or unlinked, and of the first round that this changes. */
export type RelationListener = (row: Row, isLinked: boolean, from: number) => void;

/** The facts of a `Network`, as its own parts see them. */
export interface WorkingMemory {
  readonly facts: Facts;
  readonly triples: TripleTable;
  readonly rdfType: TermId;
  readonly listeners: Map<TermId, RelationListener>;
  constant(term: TermText): TermId;
  liveRow(subject: TermId, predicate: TermId, object: TermId): Row;
  support(row: Row, isGaining: boolean, highestRank: number): void;
}

/** Takes one instance, and says whether to go on. It must not start another search. */
export type DerivationVisitor = (production: Production, premises: Row[], highestRank: number) => boolean;

export interface DerivationSource {
  forEach(row: Row, visit: DerivationVisitor): void;
}
