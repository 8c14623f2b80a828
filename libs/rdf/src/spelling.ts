// Which known name someone meant. Case, dashes and underscores make no difference.

/** The work grows with the product of two lengths. */
const MAX_COMPARED_LENGTH = 64;

export function plainName(name: string): string {
  return name.slice(0, MAX_COMPARED_LENGTH).toLowerCase().replace(/[-_ ]/g, '');
}

/** How many letters must be added, removed, changed or swapped with a neighbour. */
function distance(left: string, right: string): number {
  let [older, previous] = [[0], Array.from({ length: right.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const isSwap = row > 1 && left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      current[column] = Math.min(
        previous[column] + 1,
        current[column - 1] + 1,
        previous[column - 1] + (left[row - 1] === right[column - 1] ? 0 : 1),
        isSwap ? older[column - 2] + 1 : Infinity,
      );
    }
    [older, previous] = [previous, current];
  }
  return previous[right.length];
}

/** Whether the two differ by no more than a slip of the fingers. */
export function isMisspelling(given: string, known: string): boolean {
  const [left, right] = [plainName(given), plainName(known)];
  const length = Math.max(left.length, right.length);
  const allowed = length < 3 ? 0 : length < 8 ? 1 : 2;
  return Math.abs(left.length - right.length) <= allowed && distance(left, right) <= allowed;
}

/** Of equally near ones, the first. */
export function nearestName(given: string, known: Iterable<string>): string | undefined {
  let nearest: { name: string; cost: number } | undefined;
  for (const name of known) {
    const cost = distance(plainName(given), plainName(name));
    if (!nearest || cost < nearest.cost) nearest = { name, cost };
  }
  return nearest?.name;
}
