import { getHeapStatistics } from 'node:v8';
import { CorollaryError } from '#rdf';

export const DEFAULT_MEMORY_LIMIT = 512 * 2 ** 20;

/** What an object, or an entry of a map or set, is taken to cost. */
export const ENTRY_BYTES = 48;

/** A query that holds less is not the one to refuse when the others have taken everything. */
const ALWAYS_GRANTED = 2 ** 20;

/** What queries may still take between them. */
export interface MemoryPool {
  free: number;
}

/** Limits that each query keeps would not save a process that runs many, or has a small heap. */
const processPool: MemoryPool = { free: getHeapStatistics().heap_size_limit / 2 };

/** Counts what a query holds: typed arrays exactly, and objects and strings by estimate. */
export class Memory {
  private used = 0;

  constructor(
    private readonly limit: number,
    private pool = processPool,
  ) {}

  take(bytes: number): void {
    this.used += bytes;
    this.pool.free -= bytes;
    if (this.used > this.limit) throw this.refusal(this.limit);
    if (this.pool.free < 0 && this.used > ALWAYS_GRANTED) throw this.refusal();
  }

  give(bytes: number): void {
    this.used -= bytes;
    this.pool.free += bytes;
  }

  /** A fetch that was abandoned may still count afterwards, which must not reach the other queries. */
  close(): void {
    this.give(this.used);
    this.pool = { free: 0 };
  }

  refusal(available = this.used): CorollaryError {
    const amount = `${Number((available / 2 ** 20).toPrecision(4))} MiB`;
    const advice = 'Narrow its patterns, add a LIMIT, or drop DISTINCT, ORDER BY or GROUP BY.';
    const message = `The query needs more than the ${amount} of memory that it can have. ${advice}`;
    return new CorollaryError('refused', 'query-memory', message);
  }
}
