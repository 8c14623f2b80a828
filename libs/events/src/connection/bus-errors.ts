// Sorts the failures of NATS into those that a retry can cure and those that it can't, and puts them into words.
// The numbers are the server's: https://github.com/nats-io/nats-server/blob/main/server/errors.json
import { setTimeout as delay } from 'node:timers/promises';
import { JetStreamApiCodes, JetStreamApiError } from '@nats-io/jetstream';
import { errors } from '@nats-io/transport-node';
import { problem, ProblemError, type Problem } from '#dataset';
import { CorollaryError } from '#rdf';

/** The server's and the account's storage limits, and a store that failed to write. */
const OUT_OF_STORAGE = new Set([10023, 10002, 10047, 10077]);
const NO_PEERS = 10005;
/** By error, the setting of NATS that is in the way. */
const LIMITS: Partial<Record<number, string>> = {
  10002: "the account's max_file",
  10023: "the servers' max_file_store",
  10026: "the account's max_consumers",
  10027: "the account's max_streams",
  10028: "the account's max_mem",
  10047: "the account's max_file, or the server's max_file_store",
  10054: "the stream's max_msg_size",
  10113: "the account's max_bytes_required",
  10120: "the account's limits for this number of replicas",
  10122: "the account's disk_max_stream_bytes",
};
/** An invalid stream, an update that is refused, and replicas without a cluster. Their status of 500 misleads. */
const MISCONFIGURED = new Set([10052, 10069, 10074]);
/** A message with the same id is still on its way to the replicas. */
const ID_IN_FLIGHT = 10158;
const RETRY_PAUSE_MS = 100;

export const STORAGE_FULL = problem(
  507,
  'storage-full',
  'JetStream has no room for this write, so nothing was changed. Free some storage or add more.',
);

/** A server answered, but nothing showed that it still leads the stream. */
export class UnconfirmedError extends Error {
  override readonly name: string = 'UnconfirmedError';

  constructor(
    readonly stream: string,
    message = `No server has shown that it leads the stream ${stream}.`,
  ) {
    super(message);
  }
}

/** Servers that hold the stream answer, and say that nobody leads it. */
export class LeaderlessError extends UnconfirmedError {
  override readonly name = 'LeaderlessError';

  constructor(stream: string) {
    super(stream, `The stream ${stream} has no leader.`);
  }
}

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

/** What a request without a responder throws. The library does not export the class. */
export function isUnanswered(error: unknown): boolean {
  return error instanceof Error && error.name === 'JetStreamNotEnabled';
}

function deniedPermission(error: unknown): Error | undefined {
  const cause = error instanceof errors.RequestError ? error.cause : error;
  return cause instanceof errors.PermissionViolationError ? cause : undefined;
}

/** NATS is out of reach or between leaders, so the same request may work in a moment. */
export function isTransient(error: unknown): boolean {
  if (error instanceof JetStreamApiError) {
    const { code, status, message } = error;
    if (code === NO_PEERS) return message.includes('offline');
    if (OUT_OF_STORAGE.has(code) || MISCONFIGURED.has(code) || code in LIMITS) return false;
    return status >= 500 || status === 429 || code === ID_IN_FLIGHT;
  }
  return (
    error instanceof UnconfirmedError ||
    error instanceof errors.TimeoutError ||
    error instanceof errors.NoRespondersError ||
    (error instanceof errors.RequestError && !deniedPermission(error)) ||
    isUnanswered(error)
  );
}

/** Whether the failure lies with NATS or the way to it, and so says nothing about the data that was asked for. */
export function isBusError(error: unknown): boolean {
  return explainBusError(error) !== error;
}

export interface Patience {
  readonly signal?: AbortSignal;
  readonly patienceMs?: number;
}

/** Repeats an idempotent request through a brief outage. */
export async function persist<T>(
  request: () => Promise<T>,
  { signal, patienceMs = 20_000 }: Patience = {},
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

/** Why NATS will not do something, however often it is asked. */
export function refusalOf(error: unknown, action: string): Problem | undefined {
  if (isTransient(error)) return undefined;
  const denied = deniedPermission(error);
  if (denied) {
    const detail = `NATS refuses ${action}: ${denied.message}. Give its user that permission.`;
    return problem(502, 'nats-refused', detail);
  }
  if (!(error instanceof JetStreamApiError)) return undefined;
  const refusal = `NATS refuses ${action}: ${error.message} (error ${error.code}).`;
  const limit = LIMITS[error.code === NO_PEERS && error.message.includes('storage') ? 10023 : error.code];
  return limit === undefined
    ? problem(502, 'nats-refused', `${refusal} Check the settings of NATS, and --nats-replicas.`)
    : problem(507, 'nats-limit-reached', `${refusal} Change ${limit}, or delete what is no longer needed.`);
}

/** Turns a failure of NATS into words for the user. Any other error stays as it is. */
export function explainBusError(error: unknown): unknown {
  if (isOutOfStorage(error)) return new ProblemError(STORAGE_FULL);
  const refusal = refusalOf(error, 'a request');
  if (refusal) return new ProblemError(refusal);
  if (!isTransient(error) && !(error instanceof errors.ClosedConnectionError)) return error;
  const cause =
    error instanceof UnconfirmedError
      ? error.message
      : 'NATS JetStream does not answer: it is down or cut off, or its disk is full.';
  const advice =
    'Try again; a write that has an Idempotency-Key is safe to repeat. If this lasts while NATS is up, run "corollary check" on the dataset.';
  return new CorollaryError('unavailable', 'bus-unavailable', `${cause} ${advice}`, { cause: error });
}

/** Names the limit or the setting, where NATS refuses something for good. Any other error stays as it is. */
export function explainRefusal(error: unknown, action: string): unknown {
  const refusal = refusalOf(error, action);
  return refusal ? new ProblemError(refusal) : error;
}
