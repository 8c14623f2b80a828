// Where a dataset's thread starts. A bug that escapes a call ends the thread.
import { parentPort, workerData } from 'node:worker_threads';
import { serveCalls } from './calls.js';
import type { WorkerSetup } from './protocol.js';
import { Sequencer } from './sequencer.js';

if (!parentPort) throw new Error('This file runs only as a worker thread.');
const port = parentPort;
await serveCalls(port, new Sequencer(workerData as WorkerSetup, (printed) => port.postMessage({ printed })));
