/** Shares the thread between all the live queries of a process and everything else that it does. */
import { setImmediate } from 'node:timers/promises';

const TURN_MILLISECONDS = 4;
/** Each may overrun a turn by the executor's own, so this bounds how long a commit or a reader waits. */
const MAX_RUNNING = 8;

let turnEnd = 0;
let nextTurn: Promise<void> | undefined;
let running = 0;
const waiting = new Set<() => void>();

/** What to await before going on, if the live queries have used up this turn of the event loop. */
export function pause(): Promise<void> | undefined {
  if (performance.now() < turnEnd) return undefined;
  return (nextTurn ??= setImmediate().then(() => {
    nextTurn = undefined;
    turnEnd = performance.now() + TURN_MILLISECONDS;
  }));
}

/** Runs the work once few enough others are running, in the order of asking. */
export async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (running < MAX_RUNNING) running++;
  else await new Promise<void>((resolve) => waiting.add(resolve));
  try {
    await pause();
    return await work();
  } finally {
    const { value: next } = waiting.values().next();
    if (next && waiting.delete(next)) next();
    else running--;
  }
}

const ITEMS_BETWEEN_CLOCK_READS = 256;

/** A loop that can be long. */
export async function forEach<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void> {
  let count = 0;
  for (const item of items) {
    visit(item);
    if (++count % ITEMS_BETWEEN_CLOCK_READS === 0) await pause();
  }
}
