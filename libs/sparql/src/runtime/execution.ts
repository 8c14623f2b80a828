/**
 * The state of one running query or update operation.
 *
 * - All operators share one `row`. Each variable and constant has a slot in it, holding a term id or `NO_TERM`.
 * - Every loop that is not bounded by the size of the query calls `tick`, and pauses when told to.
 * - `close` must be called, whether the work ends, fails or is abandoned.
 */
import { randomBytes } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { blankTerm, NO_TERM, typedTerm, XSD, type DatasetView, type Fetcher, type TermText } from '#rdf';
import { DEFAULT_MEMORY_LIMIT, Memory } from './memory.js';
import { RegexThread } from './regex-thread.js';
import type { Pause, Task } from './task.js';
import { TermTable } from './term-table.js';

export interface ExecutionOptions {
  /** Stops the work, which then throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** For `SERVICE` and `LOAD`. */
  readonly fetch?: Fetcher;
}

const TURN_MILLISECONDS = 4;
const TICKS_BETWEEN_CLOCK_READS = 512;

/** What the operations of one request share. */
export class Request {
  /** When the thread is next due to be handed back. */
  turnEnd = performance.now() + TURN_MILLISECONDS;
  private readonly startTime = Date.now();
  private labelCount = 0;

  constructor(
    readonly options: ExecutionOptions,
    private blankNodePrefix?: string,
  ) {}

  get now(): TermText {
    return typedTerm(new Date(this.startTime).toISOString(), `${XSD}dateTime`);
  }

  /** No label begins with another, so each can also be a prefix. */
  newLabel(): string {
    this.blankNodePrefix ??= `q${randomBytes(6).toString('hex')}`;
    return `${this.blankNodePrefix}_${this.labelCount++}n`;
  }

  newBlankNode(): TermText {
    return blankTerm(this.newLabel());
  }
}

export class Execution {
  readonly row: number[] = [];
  readonly memory: Memory;
  readonly terms: TermTable;

  private ticksLeft = TICKS_BETWEEN_CLOCK_READS;
  private thread: RegexThread | undefined;

  constructor(
    readonly view: DatasetView,
    readonly request: Request,
  ) {
    request.options.signal?.throwIfAborted();
    this.memory = new Memory(request.options.memoryLimit ?? DEFAULT_MEMORY_LIMIT);
    this.terms = new TermTable(view.dictionary, this.memory);
  }

  get regexThread(): RegexThread {
    return (this.thread ??= RegexThread.take());
  }

  newSlot(id = NO_TERM): number {
    return this.row.push(id) - 1;
  }

  clear(slots: readonly number[]): void {
    for (const slot of slots) this.row[slot] = NO_TERM;
  }

  /** Counts a step, and says whether it is time to `pause`. */
  tick(): boolean {
    if (--this.ticksLeft > 0) return false;
    this.ticksLeft = TICKS_BETWEEN_CLOCK_READS;
    return this.isTurnOver();
  }

  isTurnOver(): boolean {
    return performance.now() >= this.request.turnEnd;
  }

  /** Counts work that is worth many steps. */
  spend(ticks: number): void {
    this.ticksLeft -= ticks | 0;
  }

  pause(): Pause {
    return setImmediate();
  }

  /** Waits for a pause to end, or throws the signal's reason. */
  async wait(pause: Pause): Promise<void> {
    const { signal } = this.request.options;
    signal?.throwIfAborted();
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      signal?.addEventListener('abort', wake);
      pause.then(wake, wake);
    });
    signal?.throwIfAborted();
    this.request.turnEnd = performance.now() + TURN_MILLISECONDS;
  }

  /** Drives a task to its end. */
  async run<Result>(task: Task<Result>): Promise<Result> {
    for (let step = task.next(); ; step = task.next()) {
      if (step.done) return step.value;
      await this.wait(step.value);
    }
  }

  close(): void {
    this.terms.release();
    this.memory.close();
    this.thread?.release();
  }
}
