// What the browser remembers. It may refuse to, and then a value lasts as long as the page.
import { Cell } from './cell.js';

/** Raise this when the shape of a stored value changes. */
const FORMAT = 1;

const cells = new Map<string, Cell<unknown>>();

export function storedCell<Value>(
  name: string,
  initial: Value,
  area: 'localStorage' | 'sessionStorage' = 'localStorage',
): Cell<Value> {
  const key = `corollary ${FORMAT} ${location.pathname} ${name}`;
  const known = cells.get(key);
  if (known) return known as Cell<Value>;
  const cell = new Cell(quietly(() => JSON.parse(window[area].getItem(key) ?? '') as Value) ?? initial);
  cell.follow(() => quietly(() => window[area].setItem(key, JSON.stringify(cell.value))));
  cells.set(key, cell);
  return cell;
}

function quietly<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
