import { CorollaryError } from '#rdf';

export const DEFAULT_MEMORY_LIMIT = 512 * 2 ** 20;

/** What an object, or an entry of a map or set, is taken to cost. */
export const ENTRY_BYTES = 48;

/** Counts what a query holds: typed arrays exactly, and objects and strings by estimate. */
export class Memory {
  private used = 0;

  constructor(private readonly limit: number) {}

  take(bytes: number): void {
    this.used += bytes;
    if (this.used > this.limit) throw this.refusal();
  }

  give(bytes: number): void {
    this.used -= bytes;
  }

  /** Also for a map that has reached the most entries that it can hold. */
  refusal(): CorollaryError {
    const limit = `${Number((this.limit / 2 ** 20).toPrecision(4))} MiB`;
    const advice = 'Narrow its patterns, add a LIMIT, or drop DISTINCT, ORDER BY or GROUP BY.';
    return new CorollaryError(
      'refused',
      'query-memory',
      `The query needs more than ${limit} of memory. ${advice}`,
    );
  }
}
