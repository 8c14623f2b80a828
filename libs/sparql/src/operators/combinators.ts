/** The operators that pass solutions on one at a time. */
import { NO_TERM, type TermId, type TermText } from '#rdf';
import { effectiveBoolean, type Evaluator } from '../expressions/term.js';
import type { Execution } from '../runtime/execution.js';
import { attempt, Suspension, type Operator, type Solutions, type Task } from '../runtime/task.js';
import { TupleSet } from '../runtime/tuples.js';

export function* nothing(): Solutions {
  yield* [];
}

/** The one solution that binds nothing. */
export function* unit(): Solutions {
  yield;
}

export function join(left: Operator, right: Operator, execution: Execution): Operator {
  return function* () {
    for (const pause of left()) {
      if (pause) yield pause;
      else {
        if (execution.tick()) yield execution.pause();
        yield* right();
      }
    }
  };
}

export function union(inputs: readonly Operator[], execution: Execution): Operator {
  return function* () {
    for (const input of inputs) {
      if (execution.tick()) yield execution.pause();
      yield* input();
    }
  };
}

/** The input's solutions, or else the row as it is. */
export function optional(input: Operator): Operator {
  return function* () {
    let hasMatched = false;
    for (const pause of input()) {
      hasMatched ||= !pause;
      yield pause;
    }
    if (!hasMatched) yield;
  };
}

/** Stops at the first solution, and leaves the row as it was. */
export function* hasSolution(input: Operator, { row }: Execution): Task<boolean> {
  const before = row.slice();
  for (const pause of input()) {
    if (pause) yield pause;
    else {
      for (let slot = 0; slot < before.length; slot++) row[slot] = before[slot];
      return true;
    }
  }
  return false;
}

/** The row as it is, if the input has no solution. */
export function absent(input: Operator, execution: Execution): Operator {
  return function* () {
    if (!(yield* hasSolution(input, execution))) yield;
  };
}

export function filter(input: Operator, conditions: readonly Evaluator[]): Operator {
  if (conditions.length === 0) return input;
  return function* () {
    solutions: for (const pause of input()) {
      for (let index = 0; !pause && index < conditions.length; index++) {
        let result = attempt(conditions[index]);
        if (result instanceof Suspension) result = yield* result.resume(conditions[index]);
        if (!effectiveBoolean(result)) continue solutions;
      }
      yield pause;
    }
  };
}

export interface Assignment {
  readonly slot: number;
  readonly evaluate: Evaluator;
  readonly idOf: (text: TermText) => TermId;
}

/** @param startSolution Called before the assignments of each solution. */
export function extend(
  input: Operator,
  assignments: readonly Assignment[],
  startSolution: () => void,
  { row }: Execution,
): Operator {
  const before = assignments.map(() => NO_TERM);
  return function* () {
    for (const pause of input()) {
      if (pause) {
        yield pause;
        continue;
      }
      startSolution();
      let agrees = true;
      for (let index = 0; index < assignments.length; index++) {
        const { slot, evaluate, idOf } = assignments[index];
        let result = attempt(evaluate);
        if (result instanceof Suspension) result = yield* result.resume(evaluate);
        before[index] = row[slot];
        if (result) row[slot] = idOf(result.text);
        agrees &&= before[index] === NO_TERM || before[index] === row[slot];
      }
      if (agrees) yield;
      for (let index = 0; index < assignments.length; index++) row[assignments[index].slot] = before[index];
    }
  };
}

/** Merges terms into the row, yields it if they agree with what it holds, and takes them out again. */
export function* merged(row: number[], slots: readonly number[], ids: readonly number[]): Solutions {
  const filled: number[] = [];
  let agrees = true;
  for (let index = 0; agrees && index < slots.length; index++) {
    const slot = slots[index];
    if (row[slot] === NO_TERM) {
      row[slot] = ids[index];
      filled.push(slot);
    } else agrees = ids[index] === NO_TERM || ids[index] === row[slot];
  }
  if (agrees) yield;
  for (const slot of filled) row[slot] = NO_TERM;
}

/** Runs the input as if these slots were unbound, and joins their terms back in afterwards. */
export function hiding(input: Operator, slots: readonly number[], execution: Execution): Operator {
  const { row } = execution;
  return function* () {
    const hidden = slots.map((slot) => row[slot]);
    execution.clear(slots);
    for (const pause of input()) {
      if (pause) yield pause;
      else yield* merged(row, slots, hidden);
    }
    slots.forEach((slot, index) => (row[slot] = hidden[index]));
  };
}

export function distinct(input: Operator, slots: readonly number[], { row, memory }: Execution): Operator {
  return function* () {
    const seen = new TupleSet(slots.length, memory);
    try {
      for (const pause of input()) if (pause ?? seen.add(row, slots)) yield pause;
    } finally {
      seen.release();
    }
  };
}

/** Abandons its input, so it is only for the top of a query or subquery. */
export function slice(input: Operator, offset: number, limit: number): Operator {
  if (limit === 0) return nothing;
  return function* () {
    let count = 0;
    for (const pause of input()) {
      if (pause ?? ++count > offset) yield pause;
      if (count >= offset + limit) return;
    }
  };
}
