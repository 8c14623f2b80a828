import { Worker } from 'node:worker_threads';
import { messageOf, type LogPosition } from '#dataset';
import { Caller } from '../worker/calls.js';
import type { WorkerSetup } from '../worker/protocol.js';
import type { Sequencer } from '../worker/sequencer.js';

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
export class DatasetThread extends Caller<Sequencer> {
  private readonly worker: Worker;
  private termination: Promise<number> | undefined;

  constructor(setup: WorkerSetup, onPrint: (line: string) => void, onCrash: (error: Error) => void) {
    const worker = new Worker(new URL('../worker/entry.js', import.meta.url), {
      workerData: setup,
      transferList: [setup.registryPort],
    });
    super(worker);
    this.worker = worker;
    worker.on('message', ({ printed }: { printed?: string }) => printed !== undefined && onPrint(printed));
    worker.on('error', (cause) => {
      const error = new ThreadCrashError(cause);
      onCrash(error);
      this.fail(error);
    });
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
}
