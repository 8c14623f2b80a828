/**
 * Truth maintenance by ranked support counts (see `Facts` for the fields).
 *
 * Between any two steps, the counts of every fact are those of the instances whose premises are all linked.
 * - Add: link a queued fact, and count each instance that uses it. A new head is queued.
 * - Delete: a fact that is not given and has no founded instance is doomed. Discount each instance that uses
 *   it, which may doom others, and unlink it.
 * - Restore: once nothing is doomed, an unlinked fact that still has an instance follows from survivors. It
 *   gets a rank above all others, which makes its instances founded, and is queued.
 *
 * Deletions go before additions, except that a fact may be linked as soon as the one that it replaces is unlinked
 * (see `Move`). `propagate` ends because each fact is unlinked at most once for
 * each given fact that is withdrawn, and the budget bounds the facts that calls can make.
 *
 * Negation and aggregates are outside this file: operators give and withdraw facts, as the input does. An operator
 * that may feed itself gives a fact for some rounds only (see `Rounds`). Whatever rests on such facts alone is timed,
 * and the three steps apply to it round by round: it has a rank in each round in which it holds, loses the rounds in
 * which it has no founded instance, and then gains those in which it has any (see `TimedFacts`). Each such change
 * unlinks it and links it again. Certain facts go first, and a timed fact that becomes certain is deleted and restored.
 * Readers see a timed fact if it holds in the last round.
 */
import { IntList, NO_ROW, RDF_TYPE, type QuadStore, type Row, type TermId, type TermText } from '#rdf';
import {
  EQUAL_TERMS,
  isGuard,
  LIST_ENDS,
  LIST_PREDECESSORS,
  RELATION_KIND,
  type CallContext,
} from '../program.js';
import type { Move } from '../ranges/move.js';
import { Ranges } from '../ranges/ranges.js';
import { showTerm } from '../tuples.js';
import { AlphaIndex } from './alpha-index.js';
import { Budget, NO_LIMITS, type BudgetLimits } from './budget.js';
import { ClosureLinks } from './closure-links.js';
import { EqualityLinks } from './equality-links.js';
import { Facts, FactState, FIELDS, FOUNDED, LIVE, RANK, TIMED_RANK, TOTAL } from './facts.js';
import { Hubs } from './hubs.js';
import type { JoinNode, Production } from './join-node.js';
import { ListEnds } from './list-ends.js';
import { Matcher, type Candidates, type MatchSink } from './matcher.js';
import type { PartialMatch } from './partial-matches.js';
import { TimedFacts } from './timed-facts.js';
import { firstDifference, holdsAt, LAST_ROUND, NEVER, type Timeline } from './timeline.js';
import { Visibility } from './visibility.js';
import type { RelationListener, WorkingMemory } from './working-memory.js';

export interface NetworkOptions {
  /** Takes the lines of the `print` builtin. */
  print?(line: string): void;
}

const { Given, Queued, Linked, Internal, Watched, Timed, Passing } = FactState;
/** Ranks only grow. They are renumbered at a commit, long before they could overflow. */
const RANK_LIMIT = 2 ** 30;
const MAX_TERM_LENGTH = 1 << 24;
const BLAMED_RULES = 3;

export class Network implements MatchSink, CallContext, WorkingMemory {
  readonly facts = new Facts();
  readonly budget = new Budget(() => this.describeBusiestRules());
  readonly dictionary;
  readonly triples;
  readonly rdfType: TermId;
  readonly timed: TimedFacts;
  readonly alpha: AlphaIndex;
  readonly ranges: Ranges;
  readonly visibility: Visibility;
  readonly equalityLinks: EqualityLinks;
  readonly closureLinks: ClosureLinks;
  readonly listeners = new Map<TermId, RelationListener>();
  /** Called when the support of a watched fact changes, which ends the watch. */
  onWatchedChange: ((row: Row) => void) | undefined;

  private readonly listEnds: ListEnds;
  private readonly matcher: Matcher;
  private readonly queue = new IntList();
  private queueStart = 0;
  private readonly doomed = new IntList();
  private readonly unlinked = new IntList();
  /** Whether the matches being found are gained or lost. */
  private isGaining = true;
  /** The one production that is being added or removed, if any. */
  private only: Production[] | undefined;
  private transaction = 1;
  private readonly fired: Production[] = [];

  constructor(
    store: QuadStore,
    private readonly options: NetworkOptions,
  ) {
    this.dictionary = store.dictionary;
    this.triples = store.triples;
    this.rdfType = this.constant(RDF_TYPE);
    this.timed = new TimedFacts(this.triples, this.facts, (row) => this.isGuard(row));
    this.alpha = new AlphaIndex(this.triples, this.facts, this.dictionary, this.rdfType);
    this.ranges = new Ranges(this);
    this.matcher = this.newMatcher();
    this.visibility = new Visibility(store, this);
    this.equalityLinks = new EqualityLinks(this);
    this.closureLinks = new ClosureLinks(this);
    this.listEnds = new ListEnds(this.constant(LIST_ENDS));
    for (const grouping of [EQUAL_TERMS, LIST_PREDECESSORS]) new Hubs(this, grouping).listen();
  }

  get byteSize(): number {
    const parts = [this.facts, this.timed, this.queue, this.doomed, this.unlinked, this.ranges];
    return parts.reduce((sum, part) => sum + part.byteSize, 0);
  }

  /** The id of a term that stays in the dictionary until it is released. */
  constant(term: TermText): TermId {
    const id = this.dictionary.intern(term);
    this.dictionary.retain(id);
    return id;
  }

  make(term: TermText): TermId {
    if (term.length > MAX_TERM_LENGTH) this.budget.refuse(`computed a term of ${term.length} characters`);
    const { size } = this.dictionary;
    const id = this.dictionary.intern(term);
    this.budget.chargeText(term.length, this.dictionary.size > size);
    return id;
  }

  newMatcher(): Matcher {
    return new Matcher(this.triples, this.facts, this, this.budget, this.ranges);
  }

  /** The row of a fact that holds, or `NO_ROW`. */
  liveRow(subject: TermId, predicate: TermId, object: TermId): Row {
    const row = this.triples.find(subject, predicate, object);
    return this.facts.holds(row) ? row : NO_ROW;
  }

  /** Whether the row only says where a rule is worth applying. */
  isGuard(row: Row): boolean {
    return this.isInternal(row) && isGuard(this.dictionary.text(this.triples.predicate(row)));
  }

  /** Makes a fact hold of itself, or leaves it to its derivations. Says whether that is a change. */
  setGiven(row: Row, isGiven: boolean): boolean {
    const { facts } = this;
    if (facts.has(row, Given) === isGiven) return false;
    const state = facts.edit(row);
    facts.states[row] = state ^ Given;
    if (state & Watched) this.endWatch(row);
    if (!isGiven || state & Timed) this.doomed.push(row);
    if (state & LIVE) this.visibility.publish(row);
    else this.enqueue(row, 0, 0);
    if (this.triples.predicate(row) === this.equalityLinks.source) this.equalityLinks.support(row, isGiven);
    if (this.closureLinks.has(this.triples.predicate(row))) this.closureLinks.support(row, isGiven);
    return true;
  }

  /** Makes a fact hold of itself in these rounds, and no others. */
  giveRounds(row: Row, after: Timeline): void {
    const before = this.timed.givenRounds(row);
    if (before.length > 0) this.supportRounds(row, false, before);
    if (after.length > 0) this.supportRounds(row, true, after);
  }

  /** Counts or discounts the instance that was just found, which derives the row. */
  support(row: Row, isGaining: boolean, highestRank: number): void {
    if (highestRank === TIMED_RANK) this.supportRounds(row, isGaining, this.timed.instance);
    else if (isGaining) this.gainSupport(row, highestRank);
    else this.loseSupport(row, highestRank);
  }

  watch(row: Row): void {
    this.facts.states[row] = this.facts.edit(row) | Watched;
  }

  /** Counts, or discounts, every instance of one production, or those among some candidates. */
  applyProduction(production: Production, isGaining: boolean, among?: Candidates): void {
    this.isGaining = isGaining;
    this.only = [production];
    this.matcher.open(production.node, this);
    this.matcher.search(among);
    this.only = undefined;
  }

  triggersOf(row: Row): PartialMatch[] {
    const { triples, alpha } = this;
    const isInternal = this.facts.has(row, Internal);
    const count = alpha.select(triples.subject(row), triples.predicate(row), triples.object(row), isInternal);
    return alpha.selected.slice(0, count).flat();
  }

  /** Brings the facts to the fixpoint of the productions. */
  propagate(): void {
    const { queue, doomed, facts } = this;
    while (true) {
      if (doomed.length > 0) this.deleteDoomed();
      if (this.queueStart === queue.length) {
        const offered = this.timed.nextOffered();
        if (offered === undefined) break;
        const timeline = this.timed.extended(offered);
        if (facts.has(offered, Timed) ? !this.timed.lags(offered) : !facts.has(offered, LIVE))
          this.retime(offered, timeline);
        continue;
      }
      const row = queue.items[this.queueStart++];
      if ((facts.states[row] & Queued) === 0) continue;
      facts.states[row] ^= Queued | Linked;
      this.dispatch(row, true);
    }
    queue.clear();
    this.queueStart = 0;
  }

  /** Goes on with the deletions that have waited for the additions, and says whether there were any. */
  resumeDeletions(): boolean {
    for (const row of this.listEnds.takeOverdue()) this.doomed.push(row);
    return this.doomed.length > 0;
  }

  /** Has the next `propagate` work out the timelines that lag, and says whether there are any. */
  endLag(): boolean {
    const { timed } = this;
    timed.mayLag = false;
    if (timed.lagging.size === 0) return false;
    for (const row of timed.lagging) {
      this.doomed.push(row);
      timed.offerAll(row);
    }
    timed.lagging.clear();
    return true;
  }

  accept(node: JoinNode, highestRank: number): boolean {
    const { registers } = this.matcher;
    const { equalityLinks, closureLinks } = this;
    const isTimed = highestRank === TIMED_RANK;
    if (isTimed && !this.timed.enter(node, registers)) return true;
    const fires = this.isGaining && (!isTimed || holdsAt(this.timed.instance, LAST_ROUND));
    const productions = this.only ?? node.productions;
    for (let index = 0; index < productions.length; index++) {
      const production = productions[index];
      const { heads } = production;
      if (fires) this.fire(production);
      for (let at = 0; at < heads.length; at += 3) {
        const row = this.triples.ensure(
          registers[heads[at]],
          registers[heads[at + 1]],
          registers[heads[at + 2]],
        );
        this.support(row, this.isGaining, highestRank);
        if (registers[heads[at + 1]] === equalityLinks.source)
          equalityLinks.support(row, this.isGaining, production, highestRank);
        if (closureLinks.has(registers[heads[at + 1]]))
          closureLinks.support(row, this.isGaining, production, highestRank);
      }
    }
    return true;
  }

  begin(limits: BudgetLimits): void {
    this.budget.reset(limits);
  }

  commit(): void {
    this.facts.commit();
    this.timed.commit();
    this.ranges.endTransaction(true);
    this.closureLinks.endTransaction(true);
    if (this.facts.topRank > RANK_LIMIT) {
      this.facts.compactRanks();
      this.alpha.invalidate();
    }
    this.endTransaction();
  }

  rollback(): void {
    this.facts.rollback();
    this.timed.rollback();
    this.listEnds.clear();
    this.ranges.endTransaction(false);
    this.closureLinks.endTransaction(false);
    this.alpha.invalidate();
    for (const production of this.fired) production.firings = production.earlierFirings;
    for (const list of [this.queue, this.doomed, this.unlinked]) list.clear();
    this.queueStart = 0;
    this.only = undefined;
    this.endTransaction();
  }

  private endTransaction(): void {
    if (this.fired.length > 0) this.fired.length = 0;
    this.transaction++;
    this.budget.reset(NO_LIMITS);
  }

  private unlink(row: Row): void {
    const move = this.ranges.moveFrom(row);
    this.dispatch(row, false, move);
    this.facts.states[row] &= ~LIVE;
    if (move === undefined) return;
    this.facts.states[move.successor] ^= Queued | Linked;
    this.dispatch(move.successor, true, move);
  }

  private dispatch(row: Row, isLinked: boolean, move?: Move, from = 0): void {
    const { triples, alpha, matcher } = this;
    const subject = triples.subject(row);
    const predicate = triples.predicate(row);
    const object = triples.object(row);
    const isInternal = (this.facts.states[row] & Internal) !== 0;
    this.isGaining = isLinked;
    if (isLinked) this.ranges.update(row, predicate, true);
    const listCount = alpha.select(subject, predicate, object, isInternal);
    for (let list = 0; list < listCount; list++) {
      const triggers = alpha.selected[list];
      for (let index = 0; index < triggers.length; index++) {
        if (!move?.covers(triggers[index])) matcher.searchFrom(triggers[index], row, this);
      }
    }
    move?.search(row, matcher, this);
    if (!isLinked) this.ranges.update(row, predicate, false);
    if (isInternal) this.listeners.get(predicate)?.(row, isLinked, from);
  }

  private gainSupport(row: Row, highestRank: number): void {
    const { facts } = this;
    const state = facts.edit(row);
    const { fields } = facts;
    fields[row * FIELDS + TOTAL]++;
    if (state & Watched) this.endWatch(row);
    if (state & Timed) this.doomed.push(row);
    else if (state & LIVE) {
      if (highestRank < fields[row * FIELDS + RANK]) fields[row * FIELDS + FOUNDED]++;
    } else if (fields[row * FIELDS + TOTAL] === 1) {
      // With other instances, it has just been unlinked and is about to be restored.
      const isListEnd = this.triples.predicate(row) === this.listEnds.relation;
      this.enqueue(row, isListEnd ? this.listEnds.rankWithRoom(highestRank + 1) : highestRank + 1, 1);
      this.budget.chargeFact();
    }
  }

  private loseSupport(row: Row, highestRank: number): void {
    const state = this.facts.edit(row);
    const { fields } = this.facts;
    fields[row * FIELDS + TOTAL]--;
    if (state & Watched) this.endWatch(row);
    if ((state & LIVE) === 0 || state & Timed || highestRank >= fields[row * FIELDS + RANK]) return;
    if (--fields[row * FIELDS + FOUNDED] === 0 && (state & Given) === 0) this.doomed.push(row);
  }

  private supportRounds(row: Row, isGaining: boolean, timeline: Timeline): void {
    const state = this.facts.edit(row);
    if (state & Watched) this.endWatch(row);
    if ((state & LIVE) === 0) this.visibility.touch(row);
    if (isGaining) this.timed.gain(row, timeline);
    else if (this.timed.lose(row, timeline)) this.doomed.push(row);
  }

  /** Gives a fact that is not certain another timeline, and says whether that is a change. */
  private retime(row: Row, timeline: Timeline, move?: Move): boolean {
    const { facts, timed } = this;
    const from = firstDifference(timed.timelineOf(row), timeline);
    if (from === Infinity) return false;
    if (facts.edit(row) & Linked) this.dispatch(row, false, move, from);
    else this.budget.chargeFact();
    timed.set(row, timeline);
    facts.states[row] &= ~(Linked | Timed | Passing);
    if (timeline.length > 0) {
      facts.states[row] |=
        Linked |
        Timed |
        (holdsAt(timeline, LAST_ROUND) ? 0 : Passing) |
        (this.isInternal(row) ? Internal : 0);
      facts.fields[row * FIELDS + RANK] = TIMED_RANK;
      this.dispatch(row, true, move, from);
    }
    this.visibility.publish(row);
    return true;
  }

  /** Says whether a timed fact loses rounds. If it loses all, one that is about to get the same may take its place. */
  private keepFoundedRounds(row: Row): boolean {
    const { facts, timed } = this;
    const founded = timed.founded(row);
    const isHeir = (other: Row): boolean =>
      !facts.has(other, LIVE | Given) &&
      facts.fields[other * FIELDS + TOTAL] === 0 &&
      timed.isOffered(other, timed.timelineOf(row));
    const move = founded.length === 0 ? this.ranges.moveFrom(row, isHeir) : undefined;
    const hasChanged = this.retime(row, founded, move);
    if (move) this.retime(move.successor, timed.extended(move.successor), move);
    return hasChanged;
  }

  private isInternal(row: Row): boolean {
    return this.dictionary.kind(this.triples.predicate(row)) === RELATION_KIND;
  }

  private enqueue(row: Row, rank: number, founded: number): void {
    const { facts } = this;
    facts.states[row] |= this.isInternal(row) ? Queued | Internal : Queued;
    facts.fields[row * FIELDS + RANK] = rank;
    facts.fields[row * FIELDS + FOUNDED] = founded;
    if (rank > facts.topRank) facts.topRank = rank;
    this.queue.push(row);
    this.visibility.publish(row);
  }

  private deleteDoomed(): void {
    const { doomed, unlinked, facts } = this;
    while (doomed.length > 0) {
      const row = doomed.pop();
      const state = facts.states[row];
      if (state & Timed) {
        const isCertain = (state & Given) !== 0 || facts.fields[row * FIELDS + TOTAL] > 0;
        if (!isCertain && this.timed.lags(row)) continue;
        if (isCertain ? this.retime(row, NEVER) : this.keepFoundedRounds(row)) unlinked.push(row);
        continue;
      }
      if ((state & LIVE) === 0 || state & Given || facts.fields[row * FIELDS + FOUNDED] > 0) continue;
      if (this.triples.predicate(row) === this.listEnds.relation && this.listEnds.postpone(row)) continue;
      if (state & Linked) this.unlink(row);
      else facts.states[row] &= ~LIVE;
      unlinked.push(row);
    }
    const freshRank = facts.topRank + 1;
    for (let index = 0; index < unlinked.length; index++) {
      const row = unlinked.items[index];
      const total = facts.fields[row * FIELDS + TOTAL];
      if (total === 0 && !facts.has(row, Given)) {
        this.timed.offerAll(row);
        this.visibility.publish(row);
      } else if (!facts.has(row, LIVE)) this.enqueue(row, freshRank, total);
    }
    doomed.clear();
    unlinked.clear();
  }

  private endWatch(row: Row): void {
    this.facts.states[row] &= ~Watched;
    this.onWatchedChange?.(row);
  }

  private fire(production: Production): void {
    if (production.firedIn !== this.transaction) {
      production.firedIn = this.transaction;
      production.earlierFirings = production.firings;
      this.fired.push(production);
    }
    production.firings++;
    if (production.prints.length > 0) this.print(production);
  }

  private print({ prints }: Production): void {
    const show = (slot: number): string => showTerm(this.dictionary.text(this.matcher.registers[slot]));
    for (const line of prints) this.options.print?.(line.map(show).join(' '));
  }

  private describeBusiestRules(): string {
    const firings = new Map<string, number>();
    // Every rule that reads lists shares their helpers, though it may have asked for none.
    const active = new Set(this.fired.flatMap(({ owners }) => (owners.length === 1 ? owners : [])));
    for (const { owners, implication, firings: now, earlierFirings } of this.fired) {
      const askers = implication.isHelper ? owners.filter((rule) => active.has(rule)) : [];
      for (const { name } of new Set(askers.length > 0 ? askers : owners))
        firings.set(name, (firings.get(name) ?? 0) + now - earlierFirings);
    }
    const busiest = [...firings].sort((left, right) => right[1] - left[1]).slice(0, BLAMED_RULES);
    if (busiest.length === 0) return `It was matching rule "${this.matcher.ruleName}".`;
    return `The rules that fired most: ${busiest.map(([name, count]) => `"${name}" (${count} times)`).join(', ')}.`;
  }
}
