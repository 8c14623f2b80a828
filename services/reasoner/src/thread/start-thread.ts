import { Logger } from '@nestjs/common';
import { abortedByAny, documentLimits, fetchPolicy } from '#platform';
import type { LeaderContext } from '../leadership/leader-context.js';
import { DatasetThread } from './dataset-thread.js';
import { serveRegistry } from './registry-link.js';

const logger = new Logger('leader');

/** A thread with an empty copy of the dataset. It ends with the signal. */
export function startThread(
  context: LeaderContext,
  onFailure: (error: unknown) => void,
  signal: AbortSignal,
  print = (line: string): void => logger.log(`${context.dataset.name}: ${line}`),
): DatasetThread {
  const { dataset, config } = context;
  const setup = {
    datasetId: dataset.id,
    settings: dataset.settings,
    limits: documentLimits(config),
    maxTextSize: config.maxTextSize,
    queryMemory: config.queryMemory,
    fetchPolicy: fetchPolicy(config),
    registryPort: serveRegistry(context, onFailure, signal),
  };
  const thread = new DatasetThread(setup, print, onFailure);
  signal.addEventListener('abort', () => void thread.terminate());
  return thread;
}

/** Runs work on a second copy of the dataset, which nobody else sees. */
export async function withScratchThread<Result>(
  context: LeaderContext,
  signal: AbortSignal,
  work: (thread: DatasetThread) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const ending = abortedByAny(signal);
  const thread = startThread(
    context,
    (error) => ending.abort(error),
    ending.signal,
    () => undefined,
  );
  try {
    return await work(thread);
  } catch (error) {
    throw ending.signal.aborted ? ending.signal.reason : error;
  } finally {
    ending.abort();
  }
}
