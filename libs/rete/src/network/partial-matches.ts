/**
 * The network's beta memories: the part of a body that a trigger's predicate or class decides, joined ahead.
 *
 * For `(?c owl:intersectionOf ?l) (?l rdf:first ?a) … (?x rdf:type ?a)` and one class `?a`, the list is walked
 * once, and not again for each member. The result holds until a fact is linked or unlinked that one of its
 * look-ups could have found, which wakes the sleeper that asked for it.
 */
import { NO_ROW, NO_TERM, TripleScan, type Row, type TermId, type TripleTable } from '#rdf';
import { FactState, type Facts } from './facts.js';
import type { JoinNode, Slot } from './join-node.js';

/** A place from which to search for matches, once a fact fills `order[0]`. */
export interface PartialMatch {
  readonly node: JoinNode;
  /** The registers, or nothing for the node's own. */
  readonly terms: readonly TermId[] | undefined;
  /** The patterns: the fact's, then those that `premises` fill, then the open ones. */
  readonly order: readonly number[];
  readonly premises: readonly Row[];
  /** The highest rank among the premises, or -1. */
  readonly rank: number;
}

export type Pattern = readonly [subject: TermId, predicate: TermId, object: TermId];

/** Past these, starting from the fact's own terms is likely to be cheaper than trying each partial match. */
const MAX_ROWS_A_STEP = 16;
const MAX_PARTIAL_MATCHES = 64;

/** The partial match in which nothing is joined yet. */
export function triggerOf(node: JoinNode, pattern: number): PartialMatch {
  const others = Array.from({ length: node.patternCount }, (_, other) => other).toSpliced(pattern, 1);
  return { node, terms: undefined, order: [pattern, ...others], premises: [], rank: -1 };
}

/** Narrows triggers down for the facts that have one predicate, and perhaps one object. */
export class Specialiser {
  /** @param dependOn Is told of each pattern whose linked facts the result depends on. */
  constructor(
    private readonly triples: TripleTable,
    private readonly facts: Facts,
    private readonly predicate: TermId,
    private readonly object: TermId,
    private readonly dependOn: (pattern: Pattern) => void,
  ) {}

  /** Whether every open pattern has rows. */
  mayMatch(match: PartialMatch): boolean {
    if (match.order.length === match.premises.length + 1) return true;
    const terms = this.termsOf(match);
    for (const open of openPatterns(match)) {
      const pattern = fill(match.node, open, terms);
      if (pattern[1] === NO_TERM || this.triples.count(...pattern) > 0) continue;
      this.dependOn(pattern);
      return false;
    }
    return true;
  }

  /** Partial matches that together lead to the same matches as the trigger. */
  joinAhead(trigger: PartialMatch): PartialMatch[] {
    const joined: PartialMatch[] = [];
    for (const pending = [trigger]; pending.length > 0;) {
      const [match] = pending.splice(-1);
      if (!this.mayMatch(match)) continue;
      const next = joined.length + pending.length < MAX_PARTIAL_MATCHES ? this.nextPattern(match) : undefined;
      if (next === undefined) joined.push(match);
      else pending.push(...this.extend(match, next));
    }
    return joined;
  }

  private termsOf({ node, terms, order }: PartialMatch): TermId[] {
    const known = [...(terms ?? node.template)];
    const [, predicateSlot, objectSlot] = slotsOf(node, order[0]);
    known[predicateSlot] ||= this.predicate;
    known[objectSlot] ||= this.object;
    return known;
  }

  /** The narrowest open pattern that has a bound variable, and none that only the fact can bind. */
  private nextPattern(match: PartialMatch): number | undefined {
    const { node } = match;
    const terms = this.termsOf(match);
    const unknown = slotsOf(node, match.order[0]).filter((slot) => terms[slot] === NO_TERM);
    const isBoundVariable = (slot: Slot): boolean => node.template[slot] !== terms[slot];
    let best: number | undefined;
    let fewest = MAX_ROWS_A_STEP + 1;
    for (const open of openPatterns(match)) {
      const [slots, pattern] = [slotsOf(node, open), fill(node, open, terms)];
      const isAnchored = pattern[1] !== NO_TERM && (pattern[0] !== NO_TERM || pattern[2] !== NO_TERM);
      if (!isAnchored || !slots.some(isBoundVariable) || slots.some((slot) => unknown.includes(slot)))
        continue;
      const size = this.triples.count(...pattern);
      if (size < fewest) [best, fewest] = [open, size];
    }
    return best;
  }

  private *extend(match: PartialMatch, next: number): Generator<PartialMatch> {
    const { triples, facts } = this;
    const { node, order, premises } = match;
    const known = this.termsOf(match);
    const pattern = fill(node, next, known);
    const [subjectSlot, , objectSlot] = slotsOf(node, next);
    const newOrder = order.filter((other) => other !== next).toSpliced(premises.length + 1, 0, next);
    this.dependOn(pattern);
    const scan = new TripleScan(triples);
    for (let row = scan.first(...pattern); row !== NO_ROW; row = scan.next(row)) {
      if (!facts.has(row, FactState.Linked)) continue;
      const terms = known.with(subjectSlot, triples.subject(row)).with(objectSlot, triples.object(row));
      const rank = Math.max(match.rank, facts.rank(row));
      yield { node, terms, order: newOrder, premises: [...premises, row], rank };
    }
  }
}

function openPatterns({ order, premises }: PartialMatch): number[] {
  return order.slice(premises.length + 1);
}

function slotsOf({ patterns }: JoinNode, pattern: number): Slot[] {
  return patterns.slice(pattern * 3, pattern * 3 + 3);
}

function fill({ patterns }: JoinNode, pattern: number, terms: readonly TermId[]): Pattern {
  return [terms[patterns[pattern * 3]], terms[patterns[pattern * 3 + 1]], terms[patterns[pattern * 3 + 2]]];
}
