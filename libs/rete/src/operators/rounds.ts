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
  indexAfter,
  LAST_ROUND,
  NEVER,
  stepAfter,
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
  readonly value: number;
  /** All of its values, unless only this step is to be mended. */
  readonly values: Timeline | undefined;
}

/** What one `settle` knows of a key. */
interface Progress {
  due: Correction | undefined;
  /** The earliest round that was put right, or `Infinity`. */
  correctedFrom: number;
  /** The number of steps at which to look for a cycle next. */
  patience: number;
  /** The number of steps at which it was last seen to rest on none. */
  clearAt: number;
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
        progress.correctedFrom < Infinity,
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
    if (this.network.timed.lagging.size === 0)
      for (const { operator, key, round } of due) this.checkPatience(operator, key, round - 1);
    const unfinished = new Set<Operator>();
    for (const correction of due) {
      const { operator, key, round, value, values } = (this.latest = correction);
      const progress = this.progressOf(operator, key);
      progress.due = undefined;
      progress.correctedFrom = Math.min(progress.correctedFrom, round);
      if (values) {
        if (!areSame(values, this.shared)) this.shared = values.slice();
        operator.setValues(key, this.shared);
      } else {
        operator.setStep(key, round, value);
        operator.reconsider(key, round + 1);
        unfinished.add(operator);
      }
    }
    return unfinished;
  }

  /** Once no key is wrong: refuses unless every key that changed has come to rest. */
  judge(): void {
    for (const [operator, keys] of this.progress) {
      for (const [key, { correctedFrom }] of keys) {
        if (correctedFrom === Infinity) continue;
        const values = operator.valuesOf(key);
        if (valueAt(values, LAST_ROUND) !== valueAt(values, LAST_ROUND + 1))
          this.cycles.refuseAlternation(operator, key);
        this.checkPatience(operator, key, LAST_ROUND);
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
  private checkPatience(operator: Operator, key: Key, round: number): void {
    const values = operator.valuesOf(key);
    if (values.length <= 2 * MAX_STEPS) return;
    const progress = this.progressOf(operator, key);
    for (; (values.at(2 * progress.patience) ?? Infinity) <= round; progress.patience *= 2) {
      const { patience } = progress;
      // The steps before its first correction have been looked at by an earlier change.
      if (values[2 * patience] < progress.correctedFrom) {
        progress.clearAt = patience;
        continue;
      }
      const mayGoOn =
        operator.spec.kind === 'aggregate' && operator.spec.isExtreme && patience < MAX_STEPS_OF_EXTREME;
      if (mayGoOn && new Set(valuesOf(values.slice(0, 2 * patience))).size > patience / 4) continue;
      // In a deep roll-up every key changes often, and each search would repeat the one before.
      const isClear = (cause: { operator: Operator; key: Key }): boolean =>
        this.progress.get(cause.operator)?.get(cause.key)?.clearAt === patience;
      if (this.cycles.refuseIfCircling(operator, key, values[2 * patience], isClear))
        progress.clearAt = patience;
    }
  }

  private progressOf(operator: Operator, key: Key): Progress {
    let keys = this.progress.get(operator);
    if (!keys) this.progress.set(operator, (keys = new Map<Key, Progress>()));
    let progress = keys.get(key);
    if (progress) return progress;
    keys.set(key, (progress = { due: undefined, correctedFrom: Infinity, patience: MAX_STEPS, clearAt: 0 }));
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
  // Its value can only change when it starts, a round after its input does, or where it does at present.
  const next = (round: number): number =>
    Math.min(
      round < start + 2 ? Math.max(round, start) + 1 : input.changeAfter(round - 1) + 1,
      stepAfter(held, round),
    );
  const wanted = (round: number): number => (round > start ? input.valueFrom(round - 1) : 0);

  let round = next(from - 1);
  let value = 0;
  while (round < Infinity && (value = wanted(round)) === valueAt(held, round)) round = next(round);
  if (round === Infinity) return undefined;
  if (isCautious) return { operator, key, round, value, values: undefined };
  const values = held.slice(0, indexAfter(held, round - 1));
  for (let step = round; step < Infinity; step = next(step)) {
    const later = wanted(step);
    if (later !== valueAt(values, step)) values.push(step, later);
  }
  return { operator, key, round, value, values };
}
