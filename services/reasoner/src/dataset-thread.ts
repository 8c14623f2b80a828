import { Worker } from 'node:worker_threads';
import { messageOf, ProblemError, type LogPosition } from '#events';
import { transferables, type Call, type WorkerMessage, type WorkerSetup } from './worker/protocol.js';
import type { Sequencer } from './worker/sequencer.js';

export class ThreadCrashError extends Error {
  override readonly name = 'ThreadCrashError';

  constructor(cause: unknown) {
    super(
      `The dataset's thread crashed: ${cause instanceof Error ? (cause.stack ?? cause.message) : messageOf(cause)}`,
      { cause },
    );
  }
}

/** A copy that owns its buffer. A view would take the whole of a socket's buffer to the other thread. */
export function detached(chunk: Uint8Array): Uint8Array {
  return new Uint8Array(chunk);
}

/** Runs a `Sequencer` on its own thread, so that one dataset's long transaction stalls nothing else. */
export class DatasetThread {
  private readonly worker: Worker;
  private readonly pending: { resolve(result: never): void; reject(error: Error): void }[] = [];
  /** The calls of one turn of the event loop go over in one message. */
  private readonly unsent: Call[] = [];
  private failure: Error | undefined;
  private termination: Promise<number> | undefined;

  constructor(setup: WorkerSetup, onPrint: (line: string) => void, onCrash: (error: Error) => void) {
    this.worker = new Worker(new URL('worker/entry.js', import.meta.url), {
      workerData: setup,
      transferList: [setup.registryPort],
    });
    this.worker.on('message', (message: WorkerMessage) => {
      if ('printed' in message) onPrint(message.printed);
      else if ('problem' in message) this.pending.shift()?.reject(new ProblemError(message.problem));
      else this.pending.shift()?.resolve(message.result as never);
    });
    this.worker.on('error', (cause) => {
      const error = new ThreadCrashError(cause);
      onCrash(error);
      this.fail(error);
    });
  }

  /** Calls run in the order in which they are made. The buffers in a first parameter's `body` move over. */
  call<Method extends keyof Sequencer>(
    method: Method,
    ...parameters: Parameters<Sequencer[Method]>
  ): Promise<Awaited<ReturnType<Sequencer[Method]>>> {
    if (this.failure) return Promise.reject(this.failure);
    if (this.unsent.push({ method, parameters }) === 1) setImmediate(() => this.send());
    return new Promise((resolve, reject) => this.pending.push({ resolve, reject }));
  }

  /**
   * Runs work on the dataset as it is now, written out as a snapshot while the writes go on. One at a time.
   * @param stored Resolves when all that the thread has decided so far is in the log.
   */
  async withSnapshot<Result>(
    work: (position: LogPosition, chunks: AsyncIterable<Uint8Array>) => Promise<Result>,
    stored?: () => Promise<void>,
  ): Promise<Result> {
    try {
      const [position] = await Promise.all([this.call('beginSnapshot'), stored?.()]);
      return await work(position, this.snapshotChunks());
    } finally {
      await this.call('endSnapshot');
    }
  }

  async terminate(): Promise<void> {
    this.fail(new Error("The dataset's thread was stopped."));
    await (this.termination ??= this.worker.terminate());
  }

  private async *snapshotChunks(): AsyncGenerator<Uint8Array> {
    for (let step = await this.call('continueSnapshot'); step; step = await this.call('continueSnapshot'))
      yield* step.body;
  }

  private send(): void {
    const calls = this.unsent.splice(0);
    this.worker.postMessage(
      calls,
      calls.flatMap(({ parameters }) => transferables(parameters.at(0))),
    );
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const call of this.pending.splice(0)) call.reject(error);
  }
}
