/** https://www.w3.org/TR/sparql11-query/#aggregateAlgebra */
import { calculate, integerValue, isDuration, isNumeric, NO_TERM, type Value } from '#rdf';
import type { Aggregate } from '../algebra.js';
import { compareSortKeys, sortKey, type SortKey } from '../expressions/comparison.js';
import { joinStrings } from '../expressions/strings.js';
import {
  integerResult,
  stringResult,
  valueResult,
  type Evaluator,
  type Result,
} from '../expressions/term.js';
import type { Execution } from '../runtime/execution.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import { attempt, Suspension, type Operator } from '../runtime/task.js';
import { TupleSet } from '../runtime/tuples.js';

/** One aggregate of one group. An error makes any but `COUNT` and `SAMPLE` an error. */
interface Accumulator {
  /** Returns how many more bytes it holds. */
  add(term: Result): number;
  result(): Result;
}

class Count implements Accumulator {
  private count = 0;

  add(term: Result): number {
    if (term) this.count++;
    return 0;
  }

  result(): Result {
    return integerResult(this.count);
  }
}

class Sum implements Accumulator {
  private count = 0;
  private total: Value | undefined = integerValue(0);

  constructor(private readonly isAverage: boolean) {}

  add(term: Result): number {
    const value = term?.value;
    if (!value || !(isNumeric(value) || isDuration(value))) this.total = undefined;
    else this.total = this.count === 0 ? value : this.total && calculate('+', this.total, value);
    this.count++;
    return 0;
  }

  result(): Result {
    const { total, count } = this;
    return valueResult(
      total && this.isAverage && count > 0 ? calculate('/', total, integerValue(count)) : total,
    );
  }
}

class Extreme implements Accumulator {
  private best: Result;
  private key: SortKey | undefined;
  private hasFailed = false;

  constructor(private readonly sign: number) {}

  add(term: Result): number {
    this.hasFailed ||= !term;
    const key = sortKey(term);
    if (this.key && compareSortKeys(key, this.key) * this.sign <= 0) return 0;
    const growth = 2 * key.text.length + (this.key ? -2 * this.key.text.length : 4 * ENTRY_BYTES);
    [this.best, this.key] = [term, key];
    return growth;
  }

  result(): Result {
    return this.hasFailed ? undefined : this.best;
  }
}

class Sample implements Accumulator {
  private first: Result;

  add(term: Result): number {
    if (this.first || !term) return 0;
    this.first = term;
    return 2 * (ENTRY_BYTES + term.text.length);
  }

  result(): Result {
    return this.first;
  }
}

class Concatenation implements Accumulator {
  private parts: string[] | undefined = [];

  constructor(private readonly separator: string) {}

  add(term: Result): number {
    const part = term?.lexical;
    if (part === undefined) this.parts = undefined;
    return part !== undefined && this.parts?.push(part) ? ENTRY_BYTES + 2 * part.length : 0;
  }

  result(): Result {
    return stringResult(this.parts && joinStrings(this.parts, this.separator));
  }
}

const ACCUMULATORS: Record<Aggregate['name'], (aggregate: Aggregate) => Accumulator> = {
  count: () => new Count(),
  sum: () => new Sum(false),
  avg: () => new Sum(true),
  min: () => new Extreme(-1),
  max: () => new Extreme(1),
  sample: () => new Sample(),
  group_concat: ({ separator }) => new Concatenation(separator ?? ' '),
};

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
          hold(accumulators[number * aggregates.length + index].add(result));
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
