import { setTimeout as delay } from 'node:timers/promises';

/** Waits, but no longer than until the signal. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return delay(milliseconds, undefined, { signal }).catch(() => undefined);
}

/** A controller that also aborts when any of the signals does. Abort it when done, so that they let go of it. */
export function abortedByAny(...signals: AbortSignal[]): AbortController {
  const controller = new AbortController();
  for (const signal of signals) {
    const abort = (): void => controller.abort(signal.reason);
    if (signal.aborted) abort();
    if (controller.signal.aborted) break;
    signal.addEventListener('abort', abort);
    controller.signal.addEventListener('abort', () => signal.removeEventListener('abort', abort));
  }
  return controller;
}

const FIRST_BACKOFF_MS = 100;
const MAX_BACKOFF_MS = 5000;

/** Runs `attempt` again and again until the signal, with a pause that grows while attempts end quickly. */
export async function keepRunning(
  attempt: () => Promise<void>,
  onError: (error: unknown) => void,
  signal: AbortSignal,
): Promise<void> {
  let backoff = FIRST_BACKOFF_MS;
  const isStopped = (): boolean => signal.aborted;
  while (!isStopped()) {
    const start = performance.now();
    await attempt().catch((error: unknown) => {
      if (!isStopped()) onError(error);
    });
    backoff =
      performance.now() - start > MAX_BACKOFF_MS ? FIRST_BACKOFF_MS : Math.min(backoff * 2, MAX_BACKOFF_MS);
    await pause(backoff, signal);
  }
}
