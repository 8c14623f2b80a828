import { NO_ROW, NO_TERM, TripleScan, type Row, type TermId } from '#rdf';
import type { Network } from '../network/network.js';
import {
  combine,
  LAST_ROUND,
  NEVER,
  valueAt,
  valuesOf,
  withStep,
  type Timeline,
} from '../network/timeline.js';
import type { UndoLog } from '../network/undo-log.js';
import type { CompiledRule, OperatorSpec } from '../program.js';

/** What an operator works out one value for: the row that asks for an absence, or a group's term. */
export type Key = number;

/** The input of one key. */
export interface Reading {
  /** The next round at which it may change, or `Infinity`. */
  changeAfter(round: number): number;
  /** The value that the input of this round gives, or 0 for none. */
  valueFrom(round: number): number;
}

/** When an operator is worked out. */
export interface Placement {
  /** After the rounds of the operators below it. */
  readonly start: number;
  /** Its output may lead back to its input, so it is worked out for each round, and not just from the last. */
  readonly goesByRounds: boolean;
}

/**
 * Turns the facts of one internal relation into facts of another, in a way that is not monotonic.
 * It notes the keys whose input changed, and they are worked out again when its turn comes.
 */
export abstract class Operator<Spec extends OperatorSpec = OperatorSpec> {
  readonly input: TermId;
  readonly output: TermId;
  /** A guard only keeps other rules from running away. It keeps this place, before all others. */
  placement: Placement = { start: -1, goesByRounds: false };
  /** The keys whose input has changed, each with the first round in which its value may be wrong. */
  readonly pending = new Map<Key, number>();
  /** The rank of its outputs, if it goes by rounds. */
  protected readonly rank: number = 1;
  protected readonly scan: TripleScan;
  /** If it goes by rounds: the values of each key that has any. */
  private readonly values = new Map<Key, Timeline>();

  constructor(
    readonly spec: Spec,
    readonly rule: CompiledRule,
    protected readonly network: Network,
    protected readonly undo: UndoLog,
  ) {
    this.input = network.constant(spec.input);
    this.output = network.constant(spec.output);
    this.scan = new TripleScan(network.triples);
  }

  /** The relations whose changes it is told of. The last of them has a row for every key. */
  get sources(): readonly TermId[] {
    return [this.input];
  }

  /** A row of a source is being linked or unlinked. `from` is the first round in which that is a change. */
  abstract notice(row: Row, isLinked: boolean, from: number): void;

  /** The facts must be at their fixpoint. */
  abstract read(key: Key): Reading;

  /** The key of a row of a source, or of the output. */
  abstract keyOf(row: Row): Key;

  /** With a round, it may leave out those that don't come or go in it. */
  abstract inputsOf(key: Key, round?: number): Row[];

  abstract outputOf(key: Key, value: number): Row;

  /** If it does not go by rounds: makes this the key's only value. */
  protected abstract give(key: Key, value: number): void;

  reconsider(key: Key, from: number): void {
    if (from < (this.pending.get(key) ?? Infinity)) this.pending.set(key, from);
  }

  /** If it does not go by rounds: works out the pending keys. */
  flush(): void {
    for (const key of this.pending.keys()) {
      this.network.budget.step();
      this.give(key, this.read(key).valueFrom(LAST_ROUND));
    }
    this.pending.clear();
  }

  valuesOf(key: Key): Timeline {
    return this.values.get(key) ?? NEVER;
  }

  /** If it goes by rounds: gives each value's output in the rounds in which the key has that value. */
  setValues(key: Key, values: Timeline): void {
    const before = this.valuesOf(key);
    const changed =
      before.length === 0
        ? [values]
        : [combine(before, values, differing), combine(values, before, differing)];
    for (const value of new Set(changed.flatMap(valuesOf))) {
      const rounds = combine(values, NEVER, (own) => (own === value ? this.rank : 0));
      this.network.giveRounds(this.outputOf(key, value), rounds);
    }
    this.keep(key, values);
    this.undo.push(() => this.keep(key, before));
  }

  /** The same for one step, whatever their number. `setValues` must have come first, as it keeps what to undo. */
  setStep(key: Key, round: number, value: number): void {
    const before = this.valuesOf(key);
    const { steps, span } = withStep(before, round, value);
    this.keep(key, steps);
    for (const each of [valueAt(before, round), value]) {
      if (each === 0) continue;
      const row = this.outputOf(key, each);
      const rank = each === value ? this.rank : 0;
      const given = this.network.timed.givenRounds(row);
      this.network.giveRounds(
        row,
        combine(given, span, (own, isInSpan) => (isInSpan ? rank : own)),
      );
    }
  }

  /** Says whether it has keys to work out again. */
  moveTo(placement: Placement): boolean {
    const before = this.placement;
    if (placement.start === before.start && placement.goesByRounds === before.goesByRounds) return false;
    this.placement = placement;
    this.undo.push(() => (this.placement = before));
    if (!before.goesByRounds && !placement.goesByRounds) return false;
    this.withdrawAll();
    for (const row of this.rowsOf(NO_TERM, this.sources[this.sources.length - 1]))
      this.reconsider(this.keyOf(row), 0);
    return true;
  }

  withdrawAll(): void {
    for (const key of this.values.keys()) this.setValues(key, NEVER);
    for (const row of this.rowsOf(NO_TERM, this.output)) this.network.setGiven(row, false);
  }

  dispose(): void {
    for (const term of [...this.sources, this.output]) this.network.dictionary.release(term);
  }

  /** Some of them may not hold. */
  protected rowsOf(subject: TermId, relation: TermId): Row[] {
    const { scan } = this;
    const rows: Row[] = [];
    for (let row = scan.first(subject, relation, NO_TERM); row !== NO_ROW; row = scan.next(row))
      rows.push(row);
    return rows;
  }

  private keep(key: Key, values: Timeline): void {
    if (values.length > 0) this.values.set(key, values);
    else this.values.delete(key);
  }
}

const differing = (own: number, other: number): number => (own === other ? 0 : own);
