/**
 * Works out the operators whose output may lead back to their input.
 *
 * The definition: in round 0 no absence holds and no aggregate has a value. In round n + 1 they are read from round n.
 * Each round is the closure of the same facts, and the result is the round that repeats.
 *
 * All the rounds are kept at once: every key has a timeline of values, and the network gives a timeline to whatever
 * follows from them. After a change, the key that is wrong in the earliest round is put right, the network catches up,
 * and so on until none is wrong. A round depends only on the one before, so just one set of timelines has no wrong
 * key. That is why the result and the verdict don't depend on the history, and why the work ends where the timelines
 * stay as they were.
 */
import { Heap } from '#sparql';
import type { Network } from '../network/network.js';
import {
  areSame,
  combine,
  firstDifference,
  LAST_ROUND,
  NEVER,
  roundsOf,
  valueAt,
  valuesOf,
  type Timeline,
} from '../network/timeline.js';
import type { Cycles } from './cycles.js';
import type { Key, Operator } from './operator.js';

/** A value that changes this often by going round a cycle of facts is taken never to settle. */
const MAX_STEPS = 128;
/** `MIN` and `MAX` belong on cycles, so they get longer, as long as most of their values are new. */
const MAX_STEPS_OF_EXTREME = 1024;

interface Correction {
  readonly operator: Operator;
  readonly key: Key;
  /** The first round in which the key is wrong. */
  readonly round: number;
  readonly values: Timeline;
}

/** What one `settle` knows of a key. */
interface Progress {
  due: Correction | undefined;
  wasCorrected: boolean;
  /** The number of steps at which to look for a cycle next. */
  patience: number;
}

interface Batch {
  readonly round: number;
  readonly corrections: Correction[];
  place: number;
}

export class Rounds {
  private readonly progress = new Map<Operator, Map<Key, Progress>>();
  private readonly batches = new Map<number, Batch>();
  private readonly agenda = new Heap<Batch>((left, right) => left.round - right.round);
  private latest: Correction | undefined;
  /** Keys that follow each other mostly have the same values, and then share them. */
  private shared = NEVER;

  constructor(
    private readonly network: Network,
    private readonly cycles: Cycles,
  ) {}

  /** The earliest round in which a key is known to be wrong. */
  get nextRound(): number {
    return this.agenda.least?.round ?? Infinity;
  }

  /** Finds out which of the pending keys are wrong. The facts must be at their fixpoint. */
  examine(operator: Operator): void {
    for (const [key, from] of operator.pending) {
      this.network.budget.step();
      const progress = this.progressOf(operator, key);
      const due = correctionOf(
        operator,
        key,
        Math.min(from, progress.due?.round ?? from),
        progress.wasCorrected,
      );
      progress.due = due;
      if (due) this.batchOf(due.round).corrections.push(due);
    }
    operator.pending.clear();
  }

  /** Puts the keys of `nextRound` right, and gives the operators that may have more to do. */
  advance(): Set<Operator> {
    const due = this.takeBatch().filter((each) => this.progressOf(each.operator, each.key).due === each);
    // Before any is applied, so that the search sees a fixpoint.
    for (const correction of due) this.checkPatience(correction);
    const unfinished = new Set<Operator>();
    for (const correction of due) {
      const { operator, key, round, values } = (this.latest = correction);
      const progress = this.progressOf(operator, key);
      if (progress.wasCorrected) {
        operator.reconsider(key, round + 1);
        unfinished.add(operator);
      }
      [progress.due, progress.wasCorrected] = [undefined, true];
      if (!areSame(values, this.shared)) this.shared = values.slice();
      operator.setValues(key, this.shared);
    }
    return unfinished;
  }

  /** Once no key is wrong: refuses unless every key that changed has come to rest. */
  judge(): void {
    for (const [operator, keys] of this.progress) {
      for (const [key, { wasCorrected }] of keys) {
        if (!wasCorrected) continue;
        const values = operator.valuesOf(key);
        if (valueAt(values, LAST_ROUND) !== valueAt(values, LAST_ROUND + 1))
          this.cycles.refuseAlternation(operator, key);
        this.checkPatience({ operator, key, round: LAST_ROUND, values });
      }
    }
    this.clear();
  }

  /** When the budget has run out: refuses for the better reason, if the latest change came round a cycle. */
  blameCycle(): void {
    if (this.latest) this.cycles.refuseIfCircling(this.latest.operator, this.latest.key, this.latest.round);
  }

  clear(): void {
    this.latest = undefined;
    if (this.progress.size > 0) this.progress.clear();
    while (this.agenda.least) this.takeBatch();
  }

  /** It looks only at the steps up to `round`, which are final, so every history looks at the same ones. */
  private checkPatience({ operator, key, round, values }: Correction): void {
    const progress = this.progressOf(operator, key);
    for (; (values.at(2 * progress.patience) ?? Infinity) <= round; progress.patience *= 2) {
      const { patience } = progress;
      const mayGoOn =
        operator.spec.kind === 'aggregate' && operator.spec.isExtreme && patience < MAX_STEPS_OF_EXTREME;
      if (mayGoOn && new Set(valuesOf(values.slice(0, 2 * patience))).size > patience / 4) continue;
      this.cycles.refuseIfCircling(operator, key, values[2 * patience]);
    }
  }

  private progressOf(operator: Operator, key: Key): Progress {
    let keys = this.progress.get(operator);
    if (!keys) this.progress.set(operator, (keys = new Map<Key, Progress>()));
    let progress = keys.get(key);
    if (progress) return progress;
    keys.set(key, (progress = { due: undefined, wasCorrected: false, patience: MAX_STEPS }));
    return progress;
  }

  private batchOf(round: number): Batch {
    let batch = this.batches.get(round);
    if (batch) return batch;
    this.batches.set(round, (batch = { round, corrections: [], place: 0 }));
    this.agenda.add(batch);
    return batch;
  }

  private takeBatch(): Correction[] {
    const batch = this.agenda.least;
    if (!batch) return [];
    this.agenda.delete(batch);
    this.batches.delete(batch.round);
    return batch.corrections;
  }
}

/**
 * Nothing if the key is right. It is known to be right before `from`.
 *
 * The later rounds of its input may yet change. A key's first correction trusts them, since they mostly stay. After
 * that it is cautious, and mends one step at a time, or each round could rewrite the future of every key.
 */
function correctionOf(
  operator: Operator,
  key: Key,
  from: number,
  isCautious: boolean,
): Correction | undefined {
  const { start } = operator.placement;
  const held = operator.valuesOf(key);
  const input = operator.read(key);
  const steps = [start + 1, start + 2];
  for (const round of input.rounds) if (round > start && round + 1 >= from) steps.push(round + 1);
  const values: number[] = [];
  const current = [0, 0];
  for (let at = 0; at < held.length; at += 2) {
    if (held[at] >= from) steps.push(held[at]);
    else values.push(held[at], (current[held[at] & 1] = held[at + 1]));
  }
  steps.sort((left, right) => left - right);
  for (const [index, round] of steps.entries()) {
    if (round < from || round === steps[index - 1]) continue;
    const value = round > start ? input.valueFrom(round - 1) : 0;
    if (isCautious && value !== valueAt(held, round))
      return { operator, key, round, values: withStep(held, round, value) };
    if (value !== current[round & 1]) values.push(round, (current[round & 1] = value));
  }
  const round = firstDifference(held, values);
  return round === Infinity ? undefined : { operator, key, round, values };
}

/** With this value from this round on, until the next step that it already has. */
function withStep(timeline: Timeline, round: number, value: number): Timeline {
  const end = roundsOf(timeline).find((step) => step > round && (step & 1) === (round & 1));
  const span = end === undefined ? [round, 1] : [round, 1, end, 0];
  return combine(timeline, span, (own, isInSpan) => (isInSpan ? value : own));
}
