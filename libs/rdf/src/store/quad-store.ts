/**
 * A dataset in typed arrays: each distinct triple once, with flags and memberships that say which graphs
 * hold it. The union of graphs is therefore free of duplicates without any work at query time.
 *
 * There is always one open transaction. `add` and `delete` change it, `changes` lists its net effect, and
 * `commit` or `rollback` ends it. A snapshot reads the last committed version for as long as it is held;
 * rows and terms are reclaimed when no snapshot can see them.
 */
import { iriTerm } from '../terms.js';
import { DatasetView, Snapshot } from './dataset-view.js';
import { DEFAULT_GRAPH, Dictionary, INFERRED_GRAPH, NO_TERM, type TermId } from './dictionary.js';
import { MembershipTable } from './membership-table.js';
import { NO_ROW, type Row } from './rows.js';
import { TripleFlag } from './triple-flag.js';
import { TripleTable } from './triple-table.js';
import { VersionedFlags } from './versioned-flags.js';

/** The named graphs that join the default graph: all, none, or those with these IRIs. */
export type GraphUnion = boolean | readonly string[];

export type ChangeVisitor = (
  added: boolean,
  subject: TermId,
  predicate: TermId,
  object: TermId,
  graph: TermId,
) => void;

const { InDefaultGraph, InNamedGraph, Asserted, Inferred } = TripleFlag;

export class QuadStore {
  readonly dictionary = new Dictionary();
  readonly triples = new TripleTable(this.dictionary);
  readonly memberships = new MembershipTable(this.dictionary);
  /** `TripleFlag`s by row. A row made with `triples.ensure` must have its flags set, or it is never reclaimed. */
  readonly flags = new VersionedFlags();
  /** The dataset with the open transaction's changes. */
  readonly current = new DatasetView(this, Infinity);

  /** Called when a triple enters or leaves the rules' input, but not on a rollback. */
  onAssertionChange: ((row: Row) => void) | undefined;

  private version = 0;
  /** Open snapshots by version, oldest first. */
  private readonly readers = new Map<number, number>();
  private union: boolean | ReadonlySet<TermId> = true;
  private committedUnion = this.union;

  /** The memory of rows and indexes, without the dictionary. */
  get byteSize(): number {
    return this.triples.byteSize + this.memberships.byteSize + this.flags.byteSize;
  }

  /** Adds a quad, and says whether it was new. Only a log's reader may name `INFERRED_GRAPH`. */
  add(subject: TermId, predicate: TermId, object: TermId, graph: TermId): boolean {
    return this.place(this.triples.ensure(subject, predicate, object), graph, true);
  }

  /** Deletes a quad, and says whether it was there. `NO_TERM` is in no quad. */
  delete(subject: TermId, predicate: TermId, object: TermId, graph: TermId): boolean {
    const row = this.triples.find(subject, predicate, object);
    return row !== NO_ROW && this.place(row, graph, false);
  }

  /** Empties the stored default graph or a named one. */
  clear(graph: TermId): void {
    const cursor = this.current.cursor();
    cursor.open(NO_TERM, NO_TERM, NO_TERM, graph);
    while (cursor.next()) this.place(cursor.row, graph, false);
  }

  setUnion(union: GraphUnion): void {
    if (this.union !== this.committedUnion) this.releaseGraphs(this.union);
    this.union = typeof union === 'boolean' ? union : this.retainGraphs(union);
    const { byTriple } = this.memberships;
    for (let row = 1; row < byTriple.keyLimit; row++) {
      if (byTriple.first(row) !== NO_ROW) this.setFlags(row, this.placement(row, this.flags.get(row)));
    }
  }

  /** Visits the open transaction's net change. Deductions are in `INFERRED_GRAPH`. */
  changes(visit: ChangeVisitor): void {
    const { flags, triples, memberships } = this;
    const report = (added: boolean, row: Row, graph: TermId): void =>
      visit(added, triples.subject(row), triples.predicate(row), triples.object(row), graph);
    for (let index = 0; index < flags.touchedCount; index++) {
      const row = flags.touchedRow(index);
      const now = flags.get(row);
      const changed = now ^ flags.touchedOldFlags(index);
      if (changed & InDefaultGraph) report((now & InDefaultGraph) !== 0, row, DEFAULT_GRAPH);
      if (changed & Inferred) report((now & Inferred) !== 0, row, INFERRED_GRAPH);
    }
    const { present } = memberships;
    for (let index = 0; index < present.touchedCount; index++) {
      const row = present.touchedRow(index);
      const now = present.get(row);
      if (now !== present.touchedOldFlags(index))
        report(now !== 0, memberships.triple(row), memberships.graph(row));
    }
  }

  /** Ends the open transaction. Term ids that nothing retains are void afterwards. */
  commit(): void {
    if (this.union !== this.committedUnion) this.releaseGraphs(this.committedUnion);
    this.committedUnion = this.union;
    this.flags.closeVersion();
    this.memberships.present.closeVersion();
    this.version++;
    this.reclaimRows();
    this.dictionary.collect();
  }

  rollback(): void {
    if (this.union !== this.committedUnion) this.releaseGraphs(this.union);
    this.union = this.committedUnion;
    this.flags.restore();
    this.memberships.present.restore();
    this.commit();
  }

  /** The last committed version, unchanged by later commits until it is released. */
  snapshot(): Snapshot {
    const { version, readers } = this;
    readers.set(version, (readers.get(version) ?? 0) + 1);
    return new Snapshot(this, version, () => {
      const remaining = (readers.get(version) ?? 0) - 1;
      if (remaining > 0) readers.set(version, remaining);
      else readers.delete(version);
      this.reclaimRows();
    });
  }

  private place(row: Row, graph: TermId, isPresent: boolean): boolean {
    const flags = this.flags.get(row);
    if (graph === DEFAULT_GRAPH || graph === INFERRED_GRAPH) {
      const flag = graph === DEFAULT_GRAPH ? InDefaultGraph : Inferred;
      if (((flags & flag) !== 0) === isPresent) return false;
      this.setFlags(row, this.placement(row, flags ^ flag));
      return true;
    }
    const { memberships } = this;
    const membership = isPresent ? memberships.ensure(row, graph) : memberships.find(row, graph);
    if ((memberships.present.get(membership) !== 0) === isPresent) return false;
    memberships.present.set(membership, isPresent ? 1 : 0);
    const joined = InNamedGraph | (this.isInUnion(graph) ? Asserted : 0);
    this.setFlags(row, isPresent ? flags | joined : this.placement(row, flags));
    return true;
  }

  /** `flags`, with `InNamedGraph` and `Asserted` worked out from the graphs that hold the row. */
  private placement(row: Row, flags: number): number {
    const { byTriple, present } = this.memberships;
    flags &= ~(InNamedGraph | Asserted);
    if (flags & InDefaultGraph) flags |= Asserted;
    for (let member = byTriple.first(row); member !== NO_ROW; member = byTriple.next(member)) {
      if (present.get(member) === 0) continue;
      flags |= InNamedGraph;
      if (this.isInUnion(this.memberships.graph(member))) flags |= Asserted;
      if (flags & Asserted || this.union === false) break;
    }
    return flags;
  }

  private setFlags(row: Row, flags: number): void {
    const changed = this.flags.get(row) ^ flags;
    if (changed === 0) return;
    this.flags.set(row, flags);
    if (changed & Asserted) this.onAssertionChange?.(row);
  }

  private isInUnion(graph: TermId): boolean {
    return typeof this.union === 'boolean' ? this.union : this.union.has(graph);
  }

  private retainGraphs(iris: readonly string[]): Set<TermId> {
    const graphs = new Set(iris.map((iri) => this.dictionary.intern(iriTerm(iri))));
    for (const graph of graphs) this.dictionary.retain(graph);
    return graphs;
  }

  private releaseGraphs(union: boolean | ReadonlySet<TermId>): void {
    if (typeof union !== 'boolean') for (const graph of union) this.dictionary.release(graph);
  }

  /** Memberships go first: a triple loses `InNamedGraph` in the version that ends its last one. */
  private reclaimRows(): void {
    const oldest = this.readers.keys().next().value ?? this.version;
    this.memberships.present.forget(oldest, this.removeMembership);
    this.flags.forget(oldest, this.removeTriple);
  }

  private readonly removeMembership = (row: Row): void => this.memberships.remove(row);
  private readonly removeTriple = (row: Row): void => this.triples.remove(row);
}
