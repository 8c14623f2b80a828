import { NO_TERM } from '#rdf';
import { ACCUMULATORS, type Accumulator } from '../aggregates/accumulators.js';
import type { Aggregate } from '../algebra.js';
import type { Evaluator } from '../expressions/term.js';
import type { Execution } from '../runtime/execution.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import { attempt, Suspension, type Operator } from '../runtime/task.js';
import { TupleSet } from '../runtime/tuples.js';

export interface PlannedAggregate {
  readonly aggregate: Aggregate;
  readonly evaluate: Evaluator;
  /** Where its result goes. */
  readonly slot: number;
  /** For `DISTINCT`: the slots that tell its values apart, if they are in the row. */
  readonly identity?: readonly number[];
}

/** Nothing may be bound when it runs. */
export function group(
  input: Operator,
  keys: readonly number[],
  aggregates: readonly PlannedAggregate[],
  execution: Execution,
): Operator {
  const { row, terms, memory } = execution;
  const [groupSlot, valueSlot] = [execution.newSlot(), execution.newSlot()];
  const identities = aggregates.map(({ identity }) => [groupSlot, ...(identity ?? [valueSlot])]);
  const outputs = [...keys, ...aggregates.map(({ slot }) => slot)];

  return function* () {
    const groups = new TupleSet(keys.length, memory);
    const seen = identities.map((identity) => new TupleSet(identity.length, memory));
    /** Those of the first group, then those of the second, and so on. */
    const accumulators: Accumulator[] = [];
    let held = 0;
    const hold = (bytes: number): void => {
      held += bytes;
      memory.take(bytes);
    };
    const currentGroup = (): number => {
      const number = groups.intern(row, keys);
      if (accumulators.length < groups.size * aggregates.length) {
        hold(2 * ENTRY_BYTES * aggregates.length);
        for (const { aggregate } of aggregates) accumulators.push(ACCUMULATORS[aggregate.name](aggregate));
      }
      return number;
    };
    try {
      if (keys.length === 0) currentGroup();
      for (const pause of input()) {
        if (pause) {
          yield pause;
          continue;
        }
        const number = keys.length === 0 ? 0 : currentGroup();
        row[groupSlot] = number;
        for (let index = 0; index < aggregates.length; index++) {
          const { aggregate, evaluate, identity } = aggregates[index];
          let result = attempt(evaluate);
          if (result instanceof Suspension) result = yield* result.resume(evaluate);
          if (aggregate.distinct) {
            if (!identity) row[valueSlot] = result ? terms.idOf(result.text) : NO_TERM;
            if (!seen[index].add(row, identities[index])) continue;
          }
          hold(accumulators[number * aggregates.length + index].add(result, 1));
        }
      }
      for (let number = 0; number < groups.size; number++) {
        if (execution.tick()) yield execution.pause();
        groups.copyTo(number, row, keys);
        for (let index = 0; index < aggregates.length; index++) {
          const result = accumulators[number * aggregates.length + index].result();
          row[aggregates[index].slot] = result ? terms.idOf(result.text) : NO_TERM;
        }
        yield;
      }
      execution.clear(outputs);
    } finally {
      for (const tuples of [groups, ...seen]) tuples.release();
      memory.give(held);
    }
  };
}
