import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { runRegex, type RegexJob } from '../expressions/regex.js';
import { checkStringLength } from '../expressions/term.js';
import { require } from '../lazy.js';

/** Inline, so that it needs no file of its own in a bundle. Patterns and texts reach it only as messages. */
const PROGRAM = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { RE2JS } = require(workerData);
  let regex;
  parentPort.on('message', ({ pattern, flags, text, replacement }) => {
    if (regex?.pattern() !== pattern || regex.flags() !== flags) regex = RE2JS.compile(pattern, flags);
    parentPort.postMessage((${runRegex.toString()})({ regex, text, replacement }));
  });`;

/** Runs the matches that could hold the main thread for long, where they can be stopped. One at a time. */
export class RegexThread {
  /** Starting a thread costs more than most matches, so one is kept for the next query. */
  private static spare: RegexThread | undefined;

  private isBusy = false;
  private readonly worker = new Worker(PROGRAM, {
    eval: true,
    execArgv: [],
    workerData: require.resolve('re2js'),
  });

  static take(): RegexThread {
    const thread = RegexThread.spare ?? new RegexThread();
    RegexThread.spare = undefined;
    thread.worker.ref();
    return thread;
  }

  async run({ regex, text, replacement }: RegexJob): Promise<string | boolean> {
    this.isBusy = true;
    this.worker.postMessage({ pattern: regex.pattern(), flags: regex.flags(), text, replacement });
    try {
      const [result] = (await once(this.worker, 'message')) as [string | boolean];
      this.isBusy = false;
      return result;
    } catch (error) {
      // The replacement has outgrown what a string can hold.
      if (error instanceof RangeError) checkStringLength(Infinity);
      throw error;
    }
  }

  /** Stops the match that is running, if there is one. */
  release(): void {
    this.worker.unref();
    if (this.isBusy || RegexThread.spare) void this.worker.terminate();
    else RegexThread.spare = this;
  }
}
