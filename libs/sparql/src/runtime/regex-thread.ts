import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { RegexJob } from '../expressions/regex.js';
import { checkStringLength } from '../expressions/term.js';
import { require } from '../lazy.js';

/** Inline, so that it needs no file of its own in a bundle. Patterns and texts reach it only as messages. */
const PROGRAM = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { RE2JS } = require(workerData);
  let regex;
  parentPort.on('message', ({ pattern, flags, text, replacement }) => {
    if (regex?.pattern() !== pattern || regex.flags() !== flags) regex = RE2JS.compile(pattern, flags);
    parentPort.postMessage(
      replacement === undefined ? regex.test(text) : regex.matcher(text).replaceAll(replacement, true),
    );
  });`;

/** Runs the matches that could hold the main thread for long, where they can be stopped. One at a time. */
export class RegexThread {
  private readonly worker = new Worker(PROGRAM, {
    eval: true,
    execArgv: [],
    workerData: require.resolve('re2js'),
  });

  async run({ regex, text, replacement }: RegexJob): Promise<string | boolean> {
    this.worker.postMessage({ pattern: regex.pattern(), flags: regex.flags(), text, replacement });
    try {
      const [result] = (await once(this.worker, 'message')) as [string | boolean];
      return result;
    } catch (error) {
      // The replacement has outgrown what a string can hold.
      if (error instanceof RangeError) checkStringLength(Infinity);
      throw error;
    }
  }

  stop(): void {
    void this.worker.terminate();
  }
}
