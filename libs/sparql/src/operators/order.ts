import { compareSortKeys, sortKey, type SortKey } from '../expressions/comparison.js';
import type { Evaluator } from '../expressions/term.js';
import type { Execution } from '../runtime/execution.js';
import { ENTRY_BYTES } from '../runtime/memory.js';
import { attempt, Suspension, type Operator, type Task } from '../runtime/task.js';

export interface Ordering {
  readonly keys: readonly { readonly evaluate: Evaluator; readonly descending: boolean }[];
  /** What to keep of each solution. */
  readonly slots: readonly number[];
  /** How many solutions will be read. The others are dropped as they fall behind. */
  readonly limit: number;
}

interface Entry {
  readonly keys: SortKey[];
  readonly ids: number[];
}

const SORTED_AT_ONCE = 256;

/** A stable merge sort that can pause. */
function* sorted<Item>(
  items: Item[],
  compare: (a: Item, b: Item) => number,
  execution: Execution,
): Task<Item[]> {
  if (items.length <= SORTED_AT_ONCE) {
    execution.spend(8 * items.length);
    if (execution.tick()) yield execution.pause();
    return items.sort(compare);
  }
  const left = yield* sorted(items.slice(0, items.length >> 1), compare, execution);
  const right = yield* sorted(items.slice(items.length >> 1), compare, execution);
  for (let to = 0, inLeft = 0, inRight = 0; to < items.length; to++) {
    if (execution.tick()) yield execution.pause();
    const takesLeft =
      inRight === right.length || (inLeft < left.length && compare(left[inLeft], right[inRight]) <= 0);
    items[to] = takesLeft ? left[inLeft++] : right[inRight++];
  }
  return items;
}

function bytesOf({ keys, ids }: Entry): number {
  return keys.reduce(
    (sum, { text }) => sum + 3 * ENTRY_BYTES + text.length,
    3 * ENTRY_BYTES + 8 * ids.length,
  );
}

/** Nothing may be bound when it runs. */
export function order(input: Operator, { keys, slots, limit }: Ordering, execution: Execution): Operator {
  const { row, memory } = execution;

  function compare(left: Entry, right: Entry): number {
    for (let index = 0; index < keys.length; index++) {
      const sign = compareSortKeys(left.keys[index], right.keys[index]);
      if (sign !== 0) return keys[index].descending ? -sign : sign;
    }
    return 0;
  }

  return function* () {
    let entries: Entry[] = [];
    let lastWanted: Entry | undefined;
    try {
      for (const pause of input()) {
        if (pause) {
          yield pause;
          continue;
        }
        const entry: Entry = { keys: new Array<SortKey>(keys.length), ids: slots.map((slot) => row[slot]) };
        for (let index = 0; index < keys.length; index++) {
          let result = attempt(keys[index].evaluate);
          if (result instanceof Suspension) result = yield* result.resume(keys[index].evaluate);
          entry.keys[index] = sortKey(result);
        }
        if (lastWanted && compare(entry, lastWanted) >= 0) continue;
        memory.take(bytesOf(entry));
        if (entries.push(entry) < 2 * limit + SORTED_AT_ONCE) continue;
        entries = yield* sorted(entries, compare, execution);
        for (const dropped of entries.splice(limit)) memory.give(bytesOf(dropped));
        lastWanted = entries.at(-1);
      }
      for (const { ids } of yield* sorted(entries, compare, execution)) {
        if (execution.tick()) yield execution.pause();
        for (let index = 0; index < slots.length; index++) row[slots[index]] = ids[index];
        yield;
      }
      execution.clear(slots);
    } finally {
      for (const entry of entries) memory.give(bytesOf(entry));
    }
  };
}
