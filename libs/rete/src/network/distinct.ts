/** The different values, in ascending order. A Set would do for no more than 2²⁴ of them. */
export function distinct(values: Int32Array): Int32Array {
  const sorted = values.toSorted();
  let count = 0;
  for (const value of sorted) if (count === 0 || value !== sorted[count - 1]) sorted[count++] = value;
  return sorted.subarray(0, count);
}

/** Where a value is in the result of `distinct`. */
export function placeIn(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
