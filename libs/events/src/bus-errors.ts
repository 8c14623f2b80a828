import { setTimeout as delay } from 'node:timers/promises';
import { CorollaryError } from '#rdf';
import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import { errors } from '@nats-io/transport-node';
import { problem, ProblemError } from './state/index.js';

/** The server's and the account's storage limits, and a store that failed to write. */
const OUT_OF_STORAGE = new Set([10023, 10002, 10047, 10077]);
const RETRY_PAUSE_MS = 100;

export const STORAGE_FULL = problem(
  507,
  'storage-full',
  'JetStream has no room for this write, so nothing was changed. Free some storage or add more.',
);

export function isStreamMissing(error: unknown): boolean {
  return error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound;
}

/** The stream's last sequence was not the one that the publish expected. */
export function isSequenceConflict(error: unknown): boolean {
  if (!(error instanceof JetStreamApiError)) return false;
  const { StreamWrongLastSequence, StreamWrongLastSequenceUnknown } = JetStreamApiCodes;
  return error.code === StreamWrongLastSequence || error.code === StreamWrongLastSequenceUnknown;
}

export function isOutOfStorage(error: unknown): boolean {
  return error instanceof JetStreamApiError && OUT_OF_STORAGE.has(error.code);
}

/** NATS is out of reach or between leaders, so the same request may work in a moment. */
export function isTransient(error: unknown): boolean {
  if (error instanceof JetStreamApiError) return error.status >= 500 && !isOutOfStorage(error);
  return (
    error instanceof errors.TimeoutError ||
    error instanceof errors.RequestError ||
    error instanceof errors.NoRespondersError ||
    // What a publish without a responder throws. The library does not export the class.
    (error instanceof Error && error.name === 'JetStreamNotEnabled')
  );
}

/** Repeats an idempotent request through a brief outage. */
export async function persist<T>(
  request: () => Promise<T>,
  { signal, patienceMs = 20_000 }: { signal?: AbortSignal; patienceMs?: number } = {},
): Promise<T> {
  const deadline = performance.now() + patienceMs;
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!isTransient(error) || performance.now() > deadline) throw error;
    }
    await delay(RETRY_PAUSE_MS);
    signal?.throwIfAborted();
  }
}

/** Turns a failure of NATS into words for the user. Any other error stays as it is. */
export function explainBusError(error: unknown): unknown {
  if (isOutOfStorage(error)) return new ProblemError(STORAGE_FULL);
  if (!isTransient(error) && !(error instanceof errors.ClosedConnectionError)) return error;
  const message =
    'NATS JetStream does not answer: it is down, or its disk is full. Try again; a write that has an Idempotency-Key is safe to repeat.';
  return new CorollaryError('unavailable', 'bus-unavailable', message, { cause: error });
}
