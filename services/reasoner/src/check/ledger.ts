const MAX_RANGES = 20;

/** What a repair has done, and what it found to be gone, as sentences. */
export interface Ledger {
  readonly repairs: string[];
  readonly lost: string[];
}

/** Rising numbers, as in "3 to 7, 12". */
export function rangesInWords(numbers: readonly number[]): string {
  const ranges: [number, number][] = [];
  for (const number of numbers) {
    const last = ranges.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else ranges.push([number, number]);
  }
  const shown = ranges
    .slice(0, MAX_RANGES)
    .map(([from, to]) => (from === to ? `${from}` : `${from} to ${to}`));
  return shown.join(', ') + (ranges.length > MAX_RANGES ? ` and more, ${numbers.length} in all` : '');
}
