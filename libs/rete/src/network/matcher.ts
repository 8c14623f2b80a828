/**
 * Finds the matches of a join node among the linked facts.
 *
 * There is no stored plan. At each step it joins the pattern that the indexes count fewest rows for, given
 * the bindings so far, so the order follows the data and can't go stale. A call runs as soon as its inputs
 * are bound. Before a long scan, a seeker may offer fewer candidates.
 * A sink may add rows to the store during a search, but must not link or unlink any.
 */
import { NO_ROW, NO_TERM, TripleScan, type Row, type TermId, type TripleTable } from '#rdf';
import type { CallContext } from '../program.js';
import type { Budget } from './budget.js';
import { FactState, FIELDS, RANK, type Facts } from './facts.js';
import type { JoinNode, Slot, SlottedCall } from './join-node.js';
import type { PartialMatch } from './partial-matches.js';

export interface MatchSink {
  /** Takes the match in the matcher's registers, and says whether to go on. */
  accept(node: JoinNode, highestRank: number): boolean;
}

/** Ways to fill some patterns: for each in turn, one row a pattern. */
export interface Candidates {
  readonly patterns: readonly number[];
  readonly rows: readonly Row[];
}

export interface Seeker {
  /** All the ways to fill some open patterns that the calls may pass, unless there are more than `most`. */
  seek(node: JoinNode, registers: Int32Array, most: number): Candidates | undefined;
}

/** A scan of more rows is worth trying to avoid. */
export const LONG_SCAN = 32;

/** The highest rank among no premises. */
const NO_RANK = -1;
const NOT_RUN = -1;
const { Linked, Internal } = FactState;

export class Matcher {
  /** The term in each slot, or `NO_TERM`. */
  registers = new Int32Array(32);
  /** The row that fills each pattern, in a `search`. */
  premises = new Int32Array(8);

  private node!: JoinNode;
  private sink!: MatchSink;
  /** The patterns in the order of joining; those from the current depth on are still open. */
  private order = new Int32Array(8);
  /** The depth at which each call ran. */
  private callDepths = new Int32Array(8);
  /** The slots that calls have bound, to be unbound on the way back. */
  private readonly trail: Slot[] = [];
  private readonly scans: TripleScan[] = [];
  private trigger = NO_ROW;
  private triggerPattern = 0;

  constructor(
    private readonly triples: TripleTable,
    private readonly facts: Facts,
    private readonly context: CallContext,
    private readonly budget: Pick<Budget, 'step'>,
    private readonly seeker?: Seeker,
  ) {}

  /** A rule of the body that was searched last. */
  get ruleName(): string {
    return (this.node as JoinNode | undefined)?.productions.at(0)?.owners.at(0)?.name ?? '';
  }

  /** Starts a search with nothing bound. */
  open(node: JoinNode, sink: MatchSink): void {
    this.reset(node, node.template, sink);
    this.trigger = NO_ROW;
    for (let pattern = 0; pattern < node.patternCount; pattern++) this.order[pattern] = pattern;
  }

  /** Binds a slot before the search, and says whether that agrees with what it holds. */
  unify(slot: Slot, term: TermId): boolean {
    const held = this.registers[slot];
    if (held !== NO_TERM) return held === term;
    this.registers[slot] = term;
    return true;
  }

  /** Unifies the three slots from `slots[at]` on with a row's terms. */
  unifyRow(slots: readonly Slot[], at: number, row: Row): boolean {
    const { triples } = this;
    return (
      this.unify(slots[at], triples.subject(row)) &&
      this.unify(slots[at + 1], triples.predicate(row)) &&
      this.unify(slots[at + 2], triples.object(row))
    );
  }

  /** Finds every match, or those that extend a candidate, and says whether the sink let it finish. */
  search(among?: Candidates): boolean {
    return among ? this.joinCandidates(among, 0, NO_RANK) : this.extend(0, NO_RANK);
  }

  /** Finds the matches in which `order[0]` is the first pattern that `row` fills, so each is found once. */
  searchFrom({ node, terms, order, premises, rank }: PartialMatch, row: Row, sink: MatchSink): void {
    const pattern = order[0];
    for (let index = 0; index < premises.length; index++) {
      if (premises[index] === row && order[index + 1] < pattern) return;
    }
    this.reset(node, terms ?? node.template, sink);
    if (!this.unifyRow(node.patterns, pattern * 3, row)) return;
    this.trigger = row;
    this.triggerPattern = pattern;
    const depth = premises.length + 1;
    for (let index = depth; index < order.length; index++) this.order[index] = order[index];
    this.extend(depth, Math.max(rank, this.facts.rank(row)));
  }

  /** Finds the matches that a fact with these terms would have, but for those in which it stands twice. */
  searchFromTerms({ node, order }: PartialMatch, terms: readonly TermId[], sink: MatchSink): void {
    this.open(node, sink);
    this.order.set(order);
    if (terms.every((term, place) => this.unify(node.patterns[order[0] * 3 + place], term)))
      this.extend(1, NO_RANK);
  }

  private reset(node: JoinNode, terms: readonly TermId[], sink: MatchSink): void {
    const { template, patternCount, calls } = node;
    if (template.length > this.registers.length) this.registers = new Int32Array(template.length * 2);
    if (patternCount > this.scans.length) this.makeRoom(patternCount);
    this.node = node;
    this.sink = sink;
    const { registers } = this;
    for (let slot = 0; slot < terms.length; slot++) registers[slot] = terms[slot];
    if (calls.length === 0) return;
    if (calls.length > this.callDepths.length) this.callDepths = new Int32Array(calls.length * 2);
    for (let call = 0; call < calls.length; call++) this.callDepths[call] = NOT_RUN;
    if (this.trail.length > 0) this.trail.length = 0;
  }

  private extend(depth: number, rank: number): boolean {
    const { node } = this;
    if (node.calls.length > 0) return this.extendWithCalls(depth, rank);
    return depth === node.patternCount ? this.sink.accept(node, rank) : this.join(depth, rank);
  }

  private extendWithCalls(depth: number, rank: number): boolean {
    const { node, trail, callDepths } = this;
    const trailLength = trail.length;
    let goesOn = true;
    if (this.runReadyCalls(depth)) {
      goesOn = depth === node.patternCount ? this.sink.accept(node, rank) : this.join(depth, rank);
    }
    while (trail.length > trailLength) this.registers[trail.pop() ?? 0] = NO_TERM;
    for (let call = 0; call < node.calls.length; call++) {
      if (callDepths[call] === depth) callDepths[call] = NOT_RUN;
    }
    return goesOn;
  }

  private join(depth: number, rank: number): boolean {
    const { node } = this;
    if (depth + 1 < node.patternCount || node.compares) {
      const size = this.chooseNext(depth);
      if (size === 0) return true;
      const found = size > LONG_SCAN && node.compares && this.seeker?.seek(node, this.registers, size / 2);
      if (found) return this.joinCandidates(found, depth, rank);
    }
    const { registers, facts } = this;
    const { rows } = this.triples;
    const { patterns } = node;
    const pattern = this.order[depth];
    const subjectSlot = patterns[pattern * 3];
    const predicateSlot = patterns[pattern * 3 + 1];
    const objectSlot = patterns[pattern * 3 + 2];
    const subject = registers[subjectSlot];
    const predicate = registers[predicateSlot];
    const object = registers[objectSlot];
    const excluded = pattern < this.triggerPattern ? this.trigger : NO_ROW;
    const stateMask = predicate === NO_TERM ? Linked | Internal : Linked;
    const scan = this.scans[depth];
    let goesOn = true;
    for (let row = scan.first(subject, predicate, object); row !== NO_ROW; row = scan.next(row)) {
      this.budget.step();
      if ((facts.states[row] & stateMask) !== Linked || row === excluded) continue;
      const { cells } = rows;
      registers[subjectSlot] = cells[row * 3];
      registers[predicateSlot] = cells[row * 3 + 1];
      registers[objectSlot] = cells[row * 3 + 2];
      // A variable that the pattern repeats has just been overwritten, unless the row repeats its term.
      if (registers[subjectSlot] !== cells[row * 3] || registers[predicateSlot] !== cells[row * 3 + 1])
        continue;
      this.premises[pattern] = row;
      const rowRank = facts.fields[row * FIELDS + RANK];
      goesOn = this.extend(depth + 1, rowRank > rank ? rowRank : rank);
      if (!goesOn) break;
    }
    registers[subjectSlot] = subject;
    registers[predicateSlot] = predicate;
    registers[objectSlot] = object;
    return goesOn;
  }

  /** Only binds the variables. The patterns stay open, and are then joined like any that has one row. */
  private joinCandidates({ patterns, rows }: Candidates, depth: number, rank: number): boolean {
    const { node, registers } = this;
    const slots = patterns.flatMap((pattern) => node.patterns.slice(pattern * 3, pattern * 3 + 3));
    const open = slots.filter((slot) => registers[slot] === NO_TERM);
    let goesOn = true;
    for (let at = 0; goesOn && at < rows.length; at += patterns.length) {
      if (patterns.every((_, index) => this.unifyRow(slots, index * 3, rows[at + index])))
        goesOn = this.extend(depth, rank);
      for (const slot of open) registers[slot] = NO_TERM;
      this.budget.step();
    }
    return goesOn;
  }

  /** Moves the narrowest open pattern to `depth`, and gives its number of rows. */
  private chooseNext(depth: number): number {
    const { order, registers, triples } = this;
    const { patterns, patternCount } = this.node;
    let best = depth;
    let fewest = 0x7fffffff;
    for (let index = depth; index < patternCount && fewest > 1; index++) {
      const at = order[index] * 3;
      const size = triples.count(
        registers[patterns[at]],
        registers[patterns[at + 1]],
        registers[patterns[at + 2]],
      );
      if (size >= fewest) continue;
      fewest = size;
      best = index;
    }
    const chosen = order[best];
    order[best] = order[depth];
    order[depth] = chosen;
    return fewest;
  }

  private runReadyCalls(depth: number): boolean {
    const { calls } = this.node;
    for (let index = 0; index < calls.length; index++) {
      if (this.callDepths[index] !== NOT_RUN || !this.loadInputs(calls[index])) continue;
      this.callDepths[index] = depth;
      const trailLength = this.trail.length;
      if (!this.run(calls[index])) return false;
      // What it bound may be the input of an earlier call.
      if (this.trail.length > trailLength) index = -1;
    }
    return true;
  }

  private loadInputs({ call, slots, values }: SlottedCall): boolean {
    for (let index = 0; index < call.inputs.length; index++) {
      values[index] = this.registers[slots[index]];
      if (values[index] === NO_TERM) return false;
    }
    return true;
  }

  private run({ call, slots, values }: SlottedCall): boolean {
    if (!call.evaluate(values, this.context)) return false;
    for (let index = call.inputs.length; index < slots.length; index++) {
      if (this.registers[slots[index]] === NO_TERM) this.trail.push(slots[index]);
      if (!this.unify(slots[index], values[index])) return false;
    }
    return true;
  }

  private makeRoom(patternCount: number): void {
    while (this.scans.length < patternCount) this.scans.push(new TripleScan(this.triples));
    this.order = new Int32Array(patternCount);
    this.premises = new Int32Array(patternCount);
  }
}
