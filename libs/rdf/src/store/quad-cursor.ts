import { DEFAULT_GRAPH, INFERRED_GRAPH, NO_TERM, type Dictionary, type TermId } from './dictionary.js';
import type { MembershipTable } from './membership-table.js';
import { NO_ROW, type Row } from './rows.js';
import { TripleFlag } from './triple-flag.js';
import { TripleScan } from './triple-scan.js';
import type { TripleTable } from './triple-table.js';
import type { VersionedFlags } from './versioned-flags.js';

/** Sets of graphs to read, for use in place of one graph's id. */
export const Scope = {
  /** The default graph as queries see it: the union and the deductions. */
  Entailed: -1,
  /** The same without the deductions. */
  Asserted: -2,
  /** The named graphs merged: each triple once. */
  NamedUnion: -3,
  /** The named graphs one by one: a triple once for each graph that holds it. */
  EachNamed: -4,
} as const;

/** A `Scope`, `DEFAULT_GRAPH` (as stored), `INFERRED_GRAPH`, or a named graph's id. */
export type GraphSelector = number;

/** A triple in the selected graphs has one of these flags. */
export function flagsOf(selector: GraphSelector): number {
  switch (selector) {
    case Scope.Entailed:
      return TripleFlag.Asserted | TripleFlag.Inferred;
    case Scope.Asserted:
      return TripleFlag.Asserted;
    case DEFAULT_GRAPH:
      return TripleFlag.InDefaultGraph;
    case INFERRED_GRAPH:
      return TripleFlag.Inferred;
    default:
      return TripleFlag.InNamedGraph;
  }
}

/** The parts of a store that its readers use. */
export interface Tables {
  readonly dictionary: Dictionary;
  readonly triples: TripleTable;
  readonly memberships: MembershipTable;
  readonly flags: VersionedFlags;
}

/** Which index drives the cursor, and what it must check besides. */
type Plan = 'triples' | 'triples-in-graph' | 'graph' | 'memberships' | 'done';

/**
 * Reads the quads that match a pattern, at one version. One cursor serves many patterns in turn.
 * Between calls it stands only on rows that its version sees, which no commit can take away.
 */
export class QuadCursor {
  subject = NO_TERM;
  predicate = NO_TERM;
  object = NO_TERM;
  /** The graph under `Scope.EachNamed`; otherwise the selector. */
  graph: GraphSelector = NO_TERM;
  /** The triple's row. */
  row: Row = NO_ROW;

  private readonly scan: TripleScan;
  private plan: Plan = 'done';
  private mask = 0;
  private membership = NO_ROW;
  private wantedSubject = NO_TERM;
  private wantedPredicate = NO_TERM;
  private wantedObject = NO_TERM;

  constructor(
    private readonly store: Tables,
    private readonly version: number,
  ) {
    this.scan = new TripleScan(store.triples);
  }

  /** Starts a pattern. `NO_TERM` matches any term; other ids must be the dictionary's. */
  open(subject: TermId, predicate: TermId, object: TermId, selector: GraphSelector): void {
    this.wantedSubject = subject;
    this.wantedPredicate = predicate;
    this.wantedObject = object;
    this.graph = selector;
    this.mask = flagsOf(selector);
    this.row = this.membership = NO_ROW;
    if (selector === NO_TERM) this.plan = 'done';
    else if (selector === Scope.EachNamed) this.plan = 'memberships';
    else if (selector <= INFERRED_GRAPH) this.plan = 'triples';
    else {
      const { triples, memberships } = this.store;
      const isSmall = memberships.byGraph.size(selector) <= triples.count(subject, predicate, object);
      this.plan = isSmall ? 'graph' : 'triples-in-graph';
    }
  }

  /** Moves to the next match and fills the fields, or returns false. */
  next(): boolean {
    if (!this.advance()) {
      this.plan = 'done';
      return false;
    }
    const { triples } = this.store;
    this.subject = triples.subject(this.row);
    this.predicate = triples.predicate(this.row);
    this.object = triples.object(this.row);
    return true;
  }

  private advance(): boolean {
    switch (this.plan) {
      case 'triples':
        return this.nextTriple();
      case 'triples-in-graph':
        while (this.nextTriple()) {
          if (this.isPresent(this.store.memberships.find(this.row, this.graph))) return true;
        }
        return false;
      case 'graph':
        return this.nextInGraph();
      case 'memberships':
        return this.nextMembership();
      case 'done':
        return false;
    }
  }

  private nextTriple(): boolean {
    const { scan, mask, version } = this;
    const { flags } = this.store;
    let row =
      this.row === NO_ROW
        ? scan.first(this.wantedSubject, this.wantedPredicate, this.wantedObject)
        : scan.next(this.row);
    while (row !== NO_ROW && (flags.at(row, version) & mask) === 0) row = scan.next(row);
    this.row = row;
    return row !== NO_ROW;
  }

  private nextInGraph(): boolean {
    const { memberships, triples } = this.store;
    const { byGraph } = memberships;
    const { wantedSubject, wantedPredicate, wantedObject } = this;
    let member = this.membership === NO_ROW ? byGraph.first(this.graph) : byGraph.next(this.membership);
    for (; member !== NO_ROW; member = byGraph.next(member)) {
      const row = memberships.triple(member);
      if (wantedSubject !== NO_TERM && triples.subject(row) !== wantedSubject) continue;
      if (wantedPredicate !== NO_TERM && triples.predicate(row) !== wantedPredicate) continue;
      if (wantedObject !== NO_TERM && triples.object(row) !== wantedObject) continue;
      if (!this.isPresent(member)) continue;
      this.row = row;
      this.membership = member;
      return true;
    }
    return false;
  }

  private nextMembership(): boolean {
    const { memberships } = this.store;
    const { byTriple } = memberships;
    let member = this.membership === NO_ROW ? NO_ROW : byTriple.next(this.membership);
    while (!this.isPresent(member)) {
      if (member !== NO_ROW) member = byTriple.next(member);
      else if (this.nextTriple()) member = byTriple.first(this.row);
      else return false;
    }
    this.membership = member;
    this.graph = memberships.graph(member);
    return true;
  }

  private isPresent(membership: Row): boolean {
    return this.store.memberships.present.at(membership, this.version) !== 0;
  }
}
