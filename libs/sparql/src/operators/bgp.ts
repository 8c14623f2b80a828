/**
 * Matches a basic graph pattern by nested index look-ups, one triple pattern at each level.
 *
 * The order is not planned ahead. Each level takes the remaining pattern with the fewest matches for the terms
 * bound so far, which the store counts in constant time, so skewed data can't mislead it. A filter runs at the
 * level that binds the last of its variables.
 */
import { NO_TERM, type TermId } from '#rdf';
import { isVariable, type TriplePattern } from '../algebra.js';
import { effectiveBoolean, type Evaluator } from '../expressions/term.js';
import type { Frame } from '../runtime/frame.js';
import { GraphCursor } from '../runtime/graph-cursor.js';
import { attempt, Suspension, type Operator, type Solutions } from '../runtime/task.js';

export interface PatternFilter {
  /** Those of the pattern's variables that it reads. */
  readonly slots: readonly number[];
  readonly evaluate: Evaluator;
}

/** What a number of matches counts as. Those that share no bound variable start a cross product. */
export function joinCost(count: number, isConnected: boolean): number {
  return isConnected || count <= 1 ? count : count * 100;
}

/** The slots of a triple pattern. */
interface Pattern {
  readonly subject: number;
  readonly predicate: number;
  readonly object: number;
  readonly variables: readonly number[];
}

class Level {
  readonly filters: Evaluator[] = [];
  filterCount = 0;

  private readonly cursor: GraphCursor;
  private readonly row: number[];
  /** A spare slot where the graph is fixed. */
  private readonly graphSlot: number;
  private subject: TermId = NO_TERM;
  private predicate: TermId = NO_TERM;
  private object: TermId = NO_TERM;
  private graph: TermId = NO_TERM;

  constructor(
    frame: Frame,
    private pattern: Pattern,
  ) {
    this.cursor = new GraphCursor(frame);
    this.row = frame.execution.row;
    this.graphSlot = typeof frame.graph === 'number' ? frame.graph : frame.slots.unnamed();
  }

  open(pattern: Pattern): void {
    const { row } = this;
    this.pattern = pattern;
    this.subject = row[pattern.subject];
    this.predicate = row[pattern.predicate];
    this.object = row[pattern.object];
    this.graph = row[this.graphSlot];
    this.cursor.open(this.subject, this.predicate, this.object);
  }

  /** Binds the next match, or else unbinds what the level bound. */
  advance(): boolean {
    const { row, cursor } = this;
    const { quad } = cursor;
    const { subject, predicate, object } = this.pattern;
    while (cursor.next()) {
      row[subject] = quad.subject;
      row[predicate] = quad.predicate;
      row[object] = quad.object;
      row[this.graphSlot] = quad.graph;
      // A variable that stands twice in the pattern has been overwritten if its two terms differ.
      if (row[subject] === quad.subject && row[predicate] === quad.predicate) return true;
    }
    row[subject] = this.subject;
    row[predicate] = this.predicate;
    row[object] = this.object;
    row[this.graphSlot] = this.graph;
    return false;
  }
}

class Matcher {
  /** Those before a level's index are in use by the levels above it. */
  private readonly patterns: Pattern[];
  private readonly levels: readonly Level[];
  private readonly counter: GraphCursor;
  private readonly row: readonly number[];

  constructor(
    triples: readonly TriplePattern[],
    private readonly filters: readonly PatternFilter[],
    private readonly frame: Frame,
  ) {
    this.patterns = triples.map((triple) => {
      const [subject, predicate, object] = frame.slots.ofEach(triple);
      return { subject, predicate, object, variables: frame.slots.ofEach(triple.filter(isVariable)) };
    });
    this.levels = this.patterns.map((pattern) => new Level(frame, pattern));
    this.counter = new GraphCursor(frame);
    this.row = frame.execution.row;
  }

  *run(): Solutions {
    const { levels } = this;
    const { execution } = this.frame;
    this.open(0);
    matching: for (let depth = 0; depth >= 0;) {
      if (execution.tick()) yield execution.pause();
      const level = levels[depth];
      if (!level.advance()) {
        depth--;
        continue;
      }
      for (let index = 0; index < level.filterCount; index++) {
        let result = attempt(level.filters[index]);
        if (result instanceof Suspension) result = yield* result.resume(level.filters[index]);
        if (!effectiveBoolean(result)) continue matching;
      }
      if (depth === levels.length - 1) yield;
      else this.open(++depth);
    }
  }

  private open(depth: number): void {
    const { patterns } = this;
    const cheapest = depth === patterns.length - 1 ? depth : this.cheapestFrom(depth);
    const pattern = patterns[cheapest];
    patterns[cheapest] = patterns[depth];
    patterns[depth] = pattern;
    if (this.filters.length > 0) this.chooseFilters(depth);
    this.levels[depth].open(pattern);
  }

  private cheapestFrom(depth: number): number {
    const { patterns } = this;
    let cheapest = depth;
    for (let index = depth, least = Infinity; index < patterns.length && least > 0; index++) {
      const cost = this.costOf(patterns[index]);
      if (cost < least) {
        least = cost;
        cheapest = index;
      }
    }
    this.frame.execution.spend(patterns.length - depth);
    return cheapest;
  }

  private costOf({ subject, predicate, object, variables }: Pattern): number {
    const { row } = this;
    let boundCount = 0;
    for (let index = 0; index < variables.length; index++)
      if (row[variables[index]] !== NO_TERM) boundCount++;
    if (boundCount === variables.length) return 0;
    return joinCost(this.counter.estimate(row[subject], row[predicate], row[object]), boundCount > 0);
  }

  private chooseFilters(depth: number): void {
    const level = this.levels[depth];
    level.filterCount = 0;
    for (const filter of this.filters) {
      let isNew = depth === 0;
      let isReady = true;
      for (const slot of filter.slots) {
        if (this.row[slot] !== NO_TERM) continue;
        isNew = true;
        isReady &&= this.patterns[depth].variables.includes(slot);
      }
      if (isNew && isReady) level.filters[level.filterCount++] = filter.evaluate;
    }
  }
}

/** There must be at least one triple. */
export function bgp(
  triples: readonly TriplePattern[],
  filters: readonly PatternFilter[],
  frame: Frame,
): Operator {
  const matcher = new Matcher(triples, filters, frame);
  return () => matcher.run();
}
