import type { Dictionary, Row, TermId, TermText, TripleTable } from '#rdf';
import type { Facts } from './facts.js';
import type { Production } from './join-node.js';
import type { TimedFacts } from './timed-facts.js';
import type { Timeline } from './timeline.js';

/** Told when a fact of an internal relation is linked or unlinked, and of the first round that this changes. */
export type RelationListener = (row: Row, isLinked: boolean, from: number) => void;

/** The facts of a `Network`, as its own parts see them. */
export interface WorkingMemory {
  readonly facts: Facts;
  readonly dictionary: Dictionary;
  readonly timed: TimedFacts;
  readonly triples: TripleTable;
  readonly rdfType: TermId;
  readonly listeners: Map<TermId, RelationListener>;
  constant(term: TermText): TermId;
  liveRow(subject: TermId, predicate: TermId, object: TermId): Row;
  setGiven(row: Row, isGiven: boolean): boolean;
  giveRounds(row: Row, timeline: Timeline): void;
  support(row: Row, isGaining: boolean, highestRank: number): void;
}

/** Takes one instance, and says whether to go on. It must not start another search. */
export type DerivationVisitor = (production: Production, premises: Row[], highestRank: number) => boolean;

/** Takes the subject and the object that one instance derives. */
export type HeadVisitor = (subject: TermId, object: TermId, highestRank: number) => void;

export interface DerivationSource {
  forEach(row: Row, visit: DerivationVisitor): void;
  /** Visits the instances that derive any fact with this predicate. */
  forEachWith(predicate: TermId, isWanted: (production: Production) => boolean, visit: HeadVisitor): void;
}
