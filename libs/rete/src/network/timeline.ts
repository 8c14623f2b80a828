/**
 * A number for each round, where 0 stands for nothing.
 *
 * Rounds of negation swing between too much and too little, so even and odd rounds are kept apart. A timeline is a
 * list of steps, each a round and then a value, which holds in that round and in every second one after it until
 * another step takes over. `[1, 7, 2, 7]` is 7 from round 1 on; `[1, 7, 3, 0]` is 7 in round 1 alone.
 */
export type Timeline = readonly number[];

export const NEVER: Timeline = [];
/** An even round after every step. */
export const LAST_ROUND = 2 ** 52;

export function always(value: number): Timeline {
  return [0, value, 1, value];
}

export const ALWAYS = always(1);

/** The index of the first step after this round. */
export function indexAfter(timeline: Timeline, round: number): number {
  let low = 0;
  let high = timeline.length >> 1;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeline[2 * middle] <= round) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

/** The round of the first step after this one, or `Infinity`. */
export function stepAfter(timeline: Timeline, round: number): number {
  const at = indexAfter(timeline, round);
  return at < timeline.length ? timeline[at] : Infinity;
}

export function valueAt(timeline: Timeline, round: number): number {
  for (let at = indexAfter(timeline, round) - 2; at >= 0; at -= 2) {
    if ((timeline[at] & 1) === (round & 1)) return timeline[at + 1];
  }
  return 0;
}

export function holdsAt(timeline: Timeline, round: number): boolean {
  return valueAt(timeline, round) !== 0;
}

/** Merges the two values of each round. Two zeros must give zero. */
export function combine(
  left: Timeline,
  right: Timeline,
  merge: (left: number, right: number) => number,
): Timeline {
  const steps: number[] = [];
  // Each has the value of the even rounds so far, and that of the odd ones.
  const lefts = [0, 0];
  const rights = [0, 0];
  const results = [0, 0];
  for (let l = 0, r = 0; l < left.length || r < right.length;) {
    const round = Math.min(l < left.length ? left[l] : Infinity, r < right.length ? right[r] : Infinity);
    const parity = round & 1;
    if (l < left.length && left[l] === round) lefts[parity] = left[(l += 2) - 1];
    if (r < right.length && right[r] === round) rights[parity] = right[(r += 2) - 1];
    const value = merge(lefts[parity], rights[parity]);
    if (value !== results[parity]) steps.push(round, (results[parity] = value));
  }
  return steps;
}

/** The rounds in which both hold, with the higher value. */
export function both(left: Timeline, right: Timeline): Timeline {
  return left === right ? left : combine(left, right, (one, other) => one && other && Math.max(one, other));
}

/** `Infinity` if there is none. */
export function firstDifference(left: Timeline, right: Timeline): number {
  for (let at = 0; at < left.length || at < right.length; at += 2) {
    if (left[at] !== right[at] || left[at + 1] !== right[at + 1])
      return Math.min(left.at(at) ?? Infinity, right.at(at) ?? Infinity);
  }
  return Infinity;
}

export function areSame(left: Timeline, right: Timeline): boolean {
  return left.length === right.length && firstDifference(left, right) === Infinity;
}

/** With this value from this round on, until the step that ends the present one. Also gives that span of rounds. */
export function withStep(
  timeline: Timeline,
  round: number,
  value: number,
): { steps: Timeline; span: Timeline } {
  const steps = timeline.slice();
  let at = indexAfter(steps, round);
  let end = at;
  while (end < steps.length && (steps[end] & 1) !== (round & 1)) end += 2;
  const span = end < steps.length ? [round, 1, steps[end], 0] : [round, 1];
  if (end < steps.length && steps[end + 1] === value) steps.splice(end, 2);
  if (at > 0 && steps[at - 2] === round) steps.splice((at -= 2), 2);
  if (valueAt(steps, round) !== value) steps.splice(at, 0, round, value);
  return { steps, span };
}

export function hashOf(timeline: Timeline): number {
  let hash = 0;
  for (const number of timeline) hash = Math.imul(hash ^ number ^ (hash >>> 15), 0x21f0aaad) + 1;
  return hash >> 2;
}

export function roundsOf(timeline: Timeline): number[] {
  return timeline.filter((_, at) => at % 2 === 0);
}

export function valuesOf(timeline: Timeline): number[] {
  return timeline.filter((value, at) => at % 2 === 1 && value !== 0);
}
