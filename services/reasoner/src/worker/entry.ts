// A dataset's thread. Calls run one at a time, in order. A bug that escapes a call ends the thread.
import { on } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { isExpected, problemOf } from '#events/state';
import { transferables, type Call, type WorkerMessage, type WorkerSetup } from './protocol.js';
import { Sequencer } from './sequencer.js';

if (!parentPort) throw new Error('This file runs only as a worker thread.');
const port = parentPort;
const post = (message: WorkerMessage, transfer?: ArrayBuffer[]): void => port.postMessage(message, transfer);

const sequencer = new Sequencer(workerData as WorkerSetup, (printed) => post({ printed }));
const methods = sequencer as unknown as Record<string, (...parameters: unknown[]) => unknown>;

async function answer({ method, parameters }: Call): Promise<void> {
  try {
    const result = await methods[method](...parameters);
    post({ result }, transferables(result));
  } catch (error) {
    if (!isExpected(error)) throw error;
    post({ problem: problemOf(error) });
  }
}

for await (const [calls] of on(port, 'message') as AsyncIterable<[Call[]]>) {
  // Taken off the list, so that a large body is freed once it has been applied.
  for (let call = calls.shift(); call; call = calls.shift()) await answer(call);
}
