/**
 * Spares the network the scans that comparisons and computed joins would need. Nothing here decides a deduction: it
 * only narrows down the matches on which the rule's own calls are run, or shows that a change leaves them as they are.
 *
 * - A search that is about to scan many rows asks a `RangeMemory` for those that can pass: see `NodeRanges`.
 * - A fact that is replaced by one with another object makes a `Move`, where a `Sweep` is cheaper than the two searches.
 * - The same goes for a rule that is replaced by one with another threshold: see `differingMatches`.
 * - After a load, one fact of each pattern is tried out, so that the load fills the memories and not the next change.
 */
import { NO_ROW, NO_TERM, TripleScan, type Row, type TermId, type TripleTable } from '#rdf';
import type { Budget } from '../network/budget.js';
import { FactState, FIELDS, FOUNDED, RANK, TOTAL, type Facts } from '../network/facts.js';
import type { JoinNode, Production } from '../network/join-node.js';
import { LONG_SCAN, Matcher, type Candidates, type Seeker } from '../network/matcher.js';
import { triggerOf, type PartialMatch } from '../network/partial-matches.js';
import type { CallContext } from '../program.js';
import { variablesIn, type BodyFormulas } from './formulas.js';
import { Memories } from './memories.js';
import { Move } from './move.js';
import { NodeRanges } from './node-ranges.js';
import { differingMatches, outlineOf } from './retuning.js';
import { Sweep, type Movement, type SweepHost } from './sweep.js';
import { Trial } from './trial.js';

export interface RangeHost extends CallContext {
  readonly triples: TripleTable;
  readonly facts: Facts;
  readonly budget: Budget;
  triggersOf(row: Row): readonly PartialMatch[];
}

export interface Retuning {
  readonly before: Production;
  readonly after: Production;
  /** All other instances of the two are twins. */
  readonly differing: Candidates;
}

/** New rows lie near the start of their group. */
const ROWS_NEAR_THE_START = 16;
/** A sweep keeps its instances in a Set. */
const MAX_SWEPT = 2 ** 22;
const MIN_FACTS_BETWEEN_REHEARSALS = 256;
const { Given, Queued, Linked, Internal } = FactState;

export class Ranges implements Seeker {
  private readonly memories: Memories;
  private readonly trial: Trial;
  private readonly sweepHost: SweepHost;
  private readonly scan: TripleScan;
  private readonly byNode = new Map<JoinNode, { ranges: NodeRanges; sweeps: Sweep[] }>();
  /** For each node that compares: how many rows its patterns had at its last rehearsal. */
  private readonly rehearsed = new Map<JoinNode, number>();
  private readonly unrehearsed = new Set<JoinNode>();
  /** How many of those nodes read each predicate. */
  private readonly readers = new Map<TermId, number>();
  /** The predicates for which a move is known to pay. It is a hint, so an id that is used again does no harm. */
  private readonly moving = new Set<TermId>();
  private factsSinceRehearsal = 0;

  constructor(private readonly host: RangeHost) {
    const { triples, facts, budget } = host;
    const newMatcher = (): Matcher => new Matcher(triples, facts, host, budget);
    this.memories = new Memories({ triples, context: host, filler: newMatcher() });
    this.sweepHost = { triples, context: host, sweeper: newMatcher() };
    this.trial = new Trial(host, (node) => this.of(node).ranges);
    this.scan = new TripleScan(triples);
  }

  get byteSize(): number {
    return this.memories.byteSize;
  }

  add(node: JoinNode): void {
    if (!node.compares || node.patternCount < 2) return;
    this.rehearsed.set(node, 0);
    this.unrehearsed.add(node);
    this.countReader(node, 1);
  }

  remove(node: JoinNode): void {
    this.byNode.get(node)?.ranges.dispose();
    this.byNode.delete(node);
    this.unrehearsed.delete(node);
    if (this.rehearsed.delete(node)) this.countReader(node, -1);
    if (this.rehearsed.size === 0) this.moving.clear();
  }

  seek(node: JoinNode, registers: Int32Array, most: number): Candidates | undefined {
    return this.of(node).ranges.seek(registers, most, 'if missed');
  }

  /** Before the triggers of a fact that is linked, and after those of one that is unlinked. */
  update(row: Row, predicate: TermId, isLinked: boolean): void {
    this.factsSinceRehearsal++;
    this.memories.update(row, predicate, isLinked);
  }

  /**
   * For a linked fact that is about to go. If it gives a move, the successor has been given the fact's rank.
   * @param isHeir Whether a fact that differs only in its object could take the place. The default is for certain facts.
   */
  moveFrom(row: Row, isHeir = (other: Row): boolean => this.waitsAtRankOf(row, other)): Move | undefined {
    const { triples, facts } = this.host;
    const predicate = triples.predicate(row);
    const successor =
      this.moving.size > 0 || this.readers.has(predicate) ? this.successorOf(row, isHeir) : NO_ROW;
    if (successor === NO_ROW) return undefined;
    const move = new Move(successor, facts.has(row, Internal), triples);
    const movement = {
      subject: triples.subject(row),
      from: triples.object(row),
      to: triples.object(successor),
    };
    const triggers = this.host.triggersOf(row);
    for (const trigger of triggers) {
      if (!this.rehearsed.has(trigger.node) || move.covers(trigger)) continue;
      const candidates = this.sweepIfCheaper(trigger.node, trigger.order[0], movement);
      if (candidates) move.cover(trigger, candidates);
    }
    if (move.isEmpty && !triggers.some(({ node }) => this.feedsMove(node))) return undefined;
    this.moving.add(predicate);
    facts.fields[successor * FIELDS + RANK] = facts.rank(row);
    return move;
  }

  /** Pairs productions that go with fresh ones that differ in a threshold. */
  retunings(leaving: readonly Production[], fresh: readonly Production[]): Retuning[] {
    const outline = (production: Production): string | undefined =>
      production.node.compares ? outlineOf(production, this.of(production.node).ranges) : undefined;
    const busy = fresh.length > 0 ? leaving.filter(({ firings }) => firings > LONG_SCAN) : [];
    const byOutline = new Map(busy.map((production) => [outline(production), production]));
    byOutline.delete(undefined);
    return fresh.flatMap((after) => {
      const key = byOutline.size > 0 ? outline(after) : undefined;
      const before = byOutline.get(key);
      const differing =
        before && differingMatches(this.of(before.node).ranges, this.of(after.node).ranges, this.host);
      return differing && byOutline.delete(key) ? [{ before, after, differing }] : [];
    });
  }

  /** At a fixpoint. A node is rehearsed when it is new, and whenever its facts have doubled. */
  rehearse(): void {
    const isDue = this.factsSinceRehearsal > MIN_FACTS_BETWEEN_REHEARSALS + 8 * this.rehearsed.size;
    if (!isDue && this.unrehearsed.size === 0) return;
    for (const node of isDue ? this.rehearsed.keys() : this.unrehearsed) {
      const size = node.body.patterns.reduce((sum, _, pattern) => sum + this.rowCount(node, pattern), 0);
      if (size <= Math.max(LONG_SCAN, 2 * (this.rehearsed.get(node) ?? 0)) || node.productions.length === 0)
        continue;
      if (this.rehearseNode(node)) this.rehearsed.set(node, size);
    }
    if (isDue) this.factsSinceRehearsal = 0;
    this.unrehearsed.clear();
  }

  endTransaction(isCommitted: boolean): void {
    this.memories.endTransaction(isCommitted);
  }

  private of(node: JoinNode): { ranges: NodeRanges; sweeps: Sweep[] } {
    let known = this.byNode.get(node);
    if (known) return known;
    const ranges = new NodeRanges(node, this.memories, this.host);
    known = {
      ranges,
      sweeps: node.body.patterns.map((_, pattern) => new Sweep(ranges, pattern, this.sweepHost)),
    };
    this.byNode.set(node, known);
    return known;
  }

  /** A derived threshold can only move if its successor is derived before it goes, so its premises must move too. */
  private feedsMove({ productions, template }: JoinNode): boolean {
    return productions.some(({ heads }) =>
      heads.some((slot, at) => at % 3 === 1 && this.moving.has(template[slot])),
    );
  }

  private successorOf(row: Row, isHeir: (other: Row) => boolean): Row {
    const { triples } = this.host;
    let other = this.scan.first(triples.subject(row), triples.predicate(row), NO_TERM);
    for (let tries = ROWS_NEAR_THE_START; other !== NO_ROW && tries > 0; tries--) {
      if (isHeir(other)) return other;
      other = this.scan.next(other);
    }
    return NO_ROW;
  }

  /** Whether `other` waits to be linked, and its counts stay true at the rank of `row`. */
  private waitsAtRankOf(row: Row, other: Row): boolean {
    const { facts } = this.host;
    const founded = facts.has(other, Queued) ? facts.fields[other * FIELDS + FOUNDED] : -1;
    if (founded < (facts.has(other, Given) ? 0 : 1) || facts.rank(other) > facts.rank(row)) return false;
    return facts.rank(other) === facts.rank(row) || founded === facts.fields[other * FIELDS + TOTAL];
  }

  /** Tries the sweep and the plain searches in turn, with ever more room, so it costs about what the cheaper does. */
  private sweepIfCheaper(node: JoinNode, pattern: number, movement: Movement): Candidates[] | undefined {
    const sweep = this.of(node).sweeps[pattern];
    const trigger = triggerOf(node, pattern);
    const hinges = sweep.hinges(movement);
    if (hinges === undefined) return undefined;
    for (let most = LONG_SCAN; most <= MAX_SWEPT; most *= 4) {
      const isFirst = most === LONG_SCAN;
      if (isFirst && !sweep.hasPaid && this.trial.isShort(trigger, movement, most, 'never')) break;
      const candidates = sweep.candidates(hinges, movement, most);
      if (candidates === 'unfit') break;
      sweep.hasPaid = candidates !== 'too many';
      if (candidates !== 'too many') return candidates;
      if (this.trial.isShort(trigger, movement, most, 'never')) break;
    }
    return undefined;
  }

  /** A pattern that has no fact yet borrows the terms of another's. Says whether none had to. */
  private rehearseNode(node: JoinNode): boolean {
    const { triples } = this.host;
    const { ranges, sweeps } = this.of(node);
    const patterns = comparedPatterns(ranges.formulas);
    const samples = patterns.map((pattern) => this.sample(node, pattern));
    for (const [index, pattern] of patterns.entries()) {
      const row = samples[index] || samples.find((other) => other !== NO_ROW);
      if (row === undefined) break;
      const [subject, object] = [
        node.termAt(pattern, 0) || triples.subject(row),
        node.termAt(pattern, 2) || triples.object(row),
      ];
      const movement = { subject, from: object, to: object };
      if (this.trial.isShort(triggerOf(node, pattern), movement, LONG_SCAN, 'now')) continue;
      if (sweeps[pattern].rehearse(movement)) this.moving.add(node.termAt(pattern, 1));
    }
    return !samples.includes(NO_ROW);
  }

  private sample(node: JoinNode, pattern: number): Row {
    let row = this.scan.first(node.termAt(pattern, 0), node.termAt(pattern, 1), node.termAt(pattern, 2));
    while (row !== NO_ROW && !this.host.facts.has(row, Linked)) row = this.scan.next(row);
    return row;
  }

  private rowCount(node: JoinNode, pattern: number): number {
    const predicate = node.termAt(pattern, 1);
    return predicate && this.host.triples.count(node.termAt(pattern, 0), predicate, node.termAt(pattern, 2));
  }

  private countReader(node: JoinNode, change: number): void {
    for (let pattern = 0; pattern < node.patternCount; pattern++) {
      const predicate = node.termAt(pattern, 1);
      const count = (this.readers.get(predicate) ?? 0) + change;
      if (count === 0) this.readers.delete(predicate);
      else this.readers.set(predicate, count);
    }
  }
}

/** Those that bind a variable which is compared with another variable. */
function comparedPatterns({ patterns, comparisons }: BodyFormulas): number[] {
  const compared = new Set(
    comparisons.map(variablesIn).flatMap((list) => (new Set(list).size > 1 ? list : [])),
  );
  return [...patterns.keys()].filter(
    (pattern) =>
      !variablesIn(patterns[pattern][1]).length && patterns[pattern].some((operand) => compared.has(operand)),
  );
}
