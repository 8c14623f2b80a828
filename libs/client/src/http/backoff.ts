import { ConnectionError, UnavailableError } from '../errors.js';

/** The problems that pass by themselves. Without a code of ours, the answer is a proxy's or another server's. */
const PASSING = new Set([
  'backlog-full',
  'bus-unavailable',
  'not-ready',
  'service-unavailable',
  'stopping',
  'too-many-feeds',
  'http-429',
  'write-lost',
  'http-502',
  'http-503',
  'http-504',
]);
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export function isPassing(error: unknown): boolean {
  if (error instanceof ConnectionError) return error.code !== 'unexpected-response';
  return error instanceof UnavailableError && PASSING.has(error.code);
}

/** Doubles with each failure, and varies so that clients don't all come back at once. */
export function backoffMs(failures: number): number {
  return Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS) * (0.75 + Math.random() / 2);
}

export async function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  await new Promise<void>((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal?.addEventListener('abort', end);
  });
  signal?.throwIfAborted();
}
