/**
 * The support of the facts that hold in some rounds only. `Network` tells how they are linked and unlinked.
 *
 * Such a fact has a timeline of ranks in place of one rank. An instance with such a premise has a timeline too: the
 * rounds in which all its premises hold, with their highest rank. Certain premises rank below all of these. Instances
 * with the same timeline are counted together, as one support.
 *
 * In each round, a fact that holds has a support of a lower rank. Those that were last seen to do that job are relied
 * on, and only the loss of one of them makes the fact look at the others.
 */
import { IntList, type Row, type TermId, type TripleTable } from '#rdf';
import { FactState, TIMED_RANK, type Facts } from './facts.js';
import type { JoinNode } from './join-node.js';
import {
  always,
  ALWAYS,
  areSame,
  both,
  combine,
  hashOf,
  NEVER,
  valuesOf,
  type Timeline,
} from './timeline.js';

interface Support {
  readonly timeline: Timeline;
  count: number;
  isReliedOn: boolean;
}

interface TimedFact {
  /** `NEVER` while the fact is certain, or not linked. */
  timeline: Timeline;
  /** Most facts have one. More are kept by the hashes of their timelines. */
  supports: Support | Map<number, Support[]> | undefined;
  /** The supports that may add rounds to it. */
  offers: Support[] | undefined;
  readonly isGuard: boolean;
  /** The transaction that made this entry, which need not journal its changes. */
  readonly madeIn: number;
}

const MANY_SUPPORTS = 32;
/** What a fact with one support is taken to cost. */
const ENTRY_BYTES = 300;

const extend = (own: number, offered: number): number => own || (offered && offered + 1);
const uncover = (own: number, offered: number): number => (offered !== 0 && offered < own ? 0 : own);

export class TimedFacts {
  /** The timeline of the instance that `enter` was last given. */
  instance: Timeline = NEVER;
  /** While this is set, facts with many supports keep their timelines: see `Lag`. */
  mayLag = false;
  /** The facts that did. */
  readonly lagging = new Set<Row>();
  private readonly entries = new Map<Row, TimedFact>();
  private readonly offered = new IntList();
  private offeredStart = 0;
  private readonly made = new IntList();
  private readonly emptied = new IntList();
  private undoSteps: (() => void)[] = [];
  private transaction = 0;
  /** Facts that follow each other mostly have the same timeline, and then share it. */
  private latest: Timeline = NEVER;

  constructor(
    private readonly triples: TripleTable,
    private readonly facts: Facts,
    private readonly isGuard: (row: Row) => boolean,
  ) {}

  get byteSize(): number {
    return this.entries.size * ENTRY_BYTES;
  }

  /** The rounds in which any row holds. */
  timelineOf(row: Row): Timeline {
    if (!this.facts.has(row, FactState.Linked)) return NEVER;
    return this.facts.has(row, FactState.Timed) ? (this.entries.get(row)?.timeline ?? NEVER) : ALWAYS;
  }

  /** Works out `instance` for a match whose highest rank is `TIMED_RANK`, and says whether it holds in any round. */
  enter({ patterns }: JoinNode, terms: ArrayLike<TermId>): boolean {
    let instance: Timeline | undefined;
    for (let at = 0; at < patterns.length; at += 3) {
      const row = this.triples.find(terms[patterns[at]], terms[patterns[at + 1]], terms[patterns[at + 2]]);
      if (this.facts.rank(row) !== TIMED_RANK) continue;
      const timeline = this.timelineOf(row);
      instance = instance ? both(instance, timeline) : timeline;
    }
    this.instance = instance ?? ALWAYS;
    return this.instance.length > 0;
  }

  /** For a row that an operator gives, and no rule. */
  givenRounds(row: Row): Timeline {
    const supports = this.entries.get(row)?.supports;
    return supports && !(supports instanceof Map) ? supports.timeline : NEVER;
  }

  gain(row: Row, timeline: Timeline): void {
    const fact = this.entryFor(row);
    const support = this.count(fact, timeline, 1);
    if (support.count === 1) this.offer(row, fact, [support]);
  }

  /** Says whether the fact relied on it. */
  lose(row: Row, timeline: Timeline): boolean {
    const fact = this.entryFor(row);
    const { count, isReliedOn } = this.count(fact, timeline, -1);
    if (!fact.supports) this.emptied.push(row);
    return count === 0 && isReliedOn;
  }

  /** For a linked fact whose timeline may have to change: says whether that can wait. */
  lags(row: Row): boolean {
    const supports = this.mayLag && this.entries.get(row)?.supports;
    if (!(supports instanceof Map) || supports.size <= MANY_SUPPORTS) return false;
    this.lagging.add(row);
    return true;
  }

  /** The fact's timeline, without the rounds in which it has no support of a lower rank. */
  founded(row: Row): Timeline {
    const fact = this.entryFor(row);
    let open = fact.timeline;
    for (const support of supportsOf(fact)) {
      const left = combine(open, support.timeline, uncover);
      support.isReliedOn ||= !areSame(left, open);
      if (left.length === 0) return fact.timeline;
      open = left;
    }
    return combine(fact.timeline, open, (own, lost) => (lost ? 0 : own));
  }

  /** For a fact that has lost rounds, or its certainty: any support may bring some back. */
  offerAll(row: Row): void {
    const fact = this.entries.get(row);
    if (fact?.supports) this.offer(row, fact, [...supportsOf(fact)]);
  }

  /** A row that has offers, if any. `extended` must be called for it. */
  nextOffered(): Row | undefined {
    if (this.offeredStart < this.offered.length) return this.offered.items[this.offeredStart++];
    this.offered.clear();
    this.offeredStart = 0;
    return undefined;
  }

  /** The fact's timeline, with the rounds that it has been offered. */
  extended(row: Row): Timeline {
    const fact = this.entryFor(row);
    let { timeline } = fact;
    for (const support of fact.offers ?? []) {
      if (support.count === 0) continue;
      const longer = combine(timeline, support.timeline, extend);
      if (areSame(longer, timeline)) continue;
      support.isReliedOn = true;
      timeline = longer;
    }
    fact.offers = undefined;
    return timeline;
  }

  /** Whether `extended` would give a row that holds in no round just this timeline. */
  isOffered(row: Row, timeline: Timeline): boolean {
    let offered = NEVER;
    for (const support of this.entries.get(row)?.offers ?? [])
      if (support.count > 0) offered = combine(offered, support.timeline, extend);
    return areSame(offered, timeline);
  }

  set(row: Row, timeline: Timeline): void {
    const fact = this.entryFor(row);
    const before = fact.timeline;
    if (fact.madeIn !== this.transaction) this.undoSteps.push(() => (fact.timeline = before));
    if (!areSame(timeline, this.latest)) this.latest = timeline.slice();
    fact.timeline = this.latest;
  }

  commit(): void {
    for (const row of this.emptied.items.subarray(0, this.emptied.length))
      if (!this.entries.get(row)?.supports) this.entries.delete(row);
    this.endTransaction();
  }

  rollback(): void {
    this.mayLag = false;
    this.lagging.clear();
    for (let row = this.nextOffered(); row !== undefined; row = this.nextOffered())
      this.entryFor(row).offers = undefined;
    for (const step of this.undoSteps.splice(0).reverse()) step();
    for (const row of this.made.items.subarray(0, this.made.length)) this.entries.delete(row);
    this.endTransaction();
  }

  private endTransaction(): void {
    this.made.clear();
    this.emptied.clear();
    if (this.undoSteps.length > 0) this.undoSteps = [];
    this.transaction++;
  }

  private entryFor(row: Row): TimedFact {
    let fact = this.entries.get(row);
    if (fact) return fact;
    const [isGuard, madeIn] = [this.isGuard(row), this.transaction];
    this.entries.set(
      row,
      (fact = { timeline: NEVER, supports: undefined, offers: undefined, isGuard, madeIn }),
    );
    this.made.push(row);
    return fact;
  }

  private offer(row: Row, fact: TimedFact, supports: Support[]): void {
    if (fact.offers) for (const support of supports) fact.offers.push(support);
    else {
      fact.offers = supports;
      this.offered.push(row);
    }
  }

  private count(fact: TimedFact, instance: Timeline, change: number): Support {
    // What is worth computing in one round is computed for all, since an operator reads the round before.
    // It takes the lowest rank, which can't rise when the instance gains rounds through the guard itself.
    const timeline = fact.isGuard ? always(valuesOf(instance).reduce((a, b) => Math.min(a, b))) : instance;
    if (fact.madeIn !== this.transaction)
      this.undoSteps.push(() => (changeCount(fact, timeline, -change).isReliedOn = true));
    return changeCount(fact, timeline, change);
  }
}

function* supportsOf({ supports }: TimedFact): Generator<Support> {
  if (supports instanceof Map) for (const alike of supports.values()) yield* alike;
  else if (supports) yield supports;
}

function changeCount(fact: TimedFact, timeline: Timeline, change: number): Support {
  const supports = (fact.supports ??= { timeline, count: 0, isReliedOn: false });
  if (!(supports instanceof Map) && areSame(supports.timeline, timeline)) {
    if ((supports.count += change) === 0) fact.supports = undefined;
    return supports;
  }
  const byHash = supports instanceof Map ? supports : new Map([[hashOf(supports.timeline), [supports]]]);
  const hash = hashOf(timeline);
  const alike = byHash.get(hash) ?? [];
  const support = alike.find((each) => areSame(each.timeline, timeline)) ?? {
    timeline,
    count: 0,
    isReliedOn: false,
  };
  if (support.count === 0) byHash.set(hash, [...alike, support]);
  if ((support.count += change) === 0) {
    if (alike.length === 1) byHash.delete(hash);
    else alike.splice(alike.indexOf(support), 1);
  }
  fact.supports = byHash.size > 0 ? byHash : undefined;
  return support;
}
