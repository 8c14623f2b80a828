/**
 * Each message of a stream once, in order, through reconnects and leader changes.
 *
 * The position lives here, not on the server. At any doubt the server's consumer is dropped, and a new one starts
 * after the last message handed out, once the stream is seen to be the one that was being read. A consumer may sit on a
 * server that is behind or has lost messages, so only the stream's leader is believed about one that does not come.
 */
import { setTimeout as delay } from 'node:timers/promises';
import { isStreamMissing, isTransient, persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import type { Message } from '../connection/message.js';
import { PullConsumer } from './pull-consumer.js';
import {
  boundsOf,
  nextMessage,
  storedMessage,
  StreamGoneError,
  streamInfo,
  type StreamIdentity,
} from './streams.js';

export interface FollowOptions {
  readonly stream: StreamIdentity;
  /** The last sequence that the caller has seen. */
  readonly after: number;
  /** That message's stamp, where the caller has it. */
  readonly stamp?: number;
  /** Stop after this sequence. Without it, follow until the signal. */
  readonly until?: number;
  /** Ends the iteration without an error. */
  readonly signal?: AbortSignal;
  readonly headersOnly?: boolean;
  /** For a stream whose messages replace each other, so that gaps mean nothing. */
  readonly allowGaps?: boolean;
  /** Hears in turn of each range of messages that are gone. Without it, they throw `StreamGapError`. */
  readonly onGap?: (first: number, last: number) => Promise<void> | void;
}

export class StreamGapError extends Error {
  override readonly name: string = 'StreamGapError';

  constructor(
    stream: string,
    readonly after: number,
    message = `The stream ${stream} no longer holds the message after ${after}.`,
  ) {
    super(message);
  }
}

/** The stream has lost messages that were already read, and gives their sequences out again. */
export class StreamRewoundError extends StreamGapError {
  override readonly name = 'StreamRewoundError';

  constructor(stream: string, after: number) {
    super(stream, after, `The stream ${stream} has gone backward, and no longer holds its message ${after}.`);
  }
}

const RETRY_PAUSE_MS = 100;
/** After so many idle seconds, a consumer of a replicated stream is compared with the leader. */
const IDLE_BEATS = 2;
/** Each new consumer may land on another server. */
const STOPPED_TRIES = 12;
const AT_ONCE = { patienceMs: 0 };

export async function* follow(bus: Bus, options: FollowOptions): AsyncGenerator<Message> {
  const { stream, signal, until = Infinity, allowGaps } = options;
  let { after: last, stamp } = options;

  /** Gets from the leader what the consumer has left out, up to a sequence. */
  async function* catchUp(end: number): AsyncGenerator<Message> {
    while (last < Math.min(end, until) && !signal?.aborted) {
      const message = await nextMessage(bus, stream.name, last + 1);
      const gapEnd = Math.min(message ? message.sequence - 1 : end, end, until);
      if (gapEnd > last) {
        if (!allowGaps && !options.onGap) throw new StreamGapError(stream.name, last);
        await options.onGap?.(last + 1, gapEnd);
        [last, stamp] = [gapEnd, undefined];
      } else if (message) {
        ({ sequence: last, stamp } = message);
        yield message;
      }
    }
  }

  while (last < until && !signal?.aborted) {
    const [consumer, before] = [new PullConsumer(bus, stream.name), last];
    signal?.addEventListener('abort', consumer.stop);
    try {
      await consumer.open(last, options.headersOnly);
      // Checked after the consumer exists: deleting the stream later takes the consumer with it.
      let end = await checkedEnd(bus, options, last, stamp);
      for (let idle = 0, batch = await consumer.take(); batch; batch = await consumer.take()) {
        for (const message of batch) {
          if (message.sequence > last + 1 && !allowGaps) yield* catchUp(message.sequence - 1);
          if (signal?.aborted || message.sequence > until) return;
          if (message.sequence <= last) continue;
          ({ sequence: last, stamp } = message);
          yield message;
          if (last >= until) return;
        }
        if (batch.length > 0) idle = 0;
        else if (last < end) {
          // The consumer is idle short of the end: the next message is gone, or its server is behind.
          yield* catchUp((await nextMessage(bus, stream.name, last + 1))?.sequence ?? end);
          break;
        } else if (++idle % IDLE_BEATS === 0 && bus.leaders.isReplicated(stream.name))
          end = await bus.leaders.latestEnd(stream.name);
      }
      // One that fails at once would otherwise be replaced without a pause.
      if (last === before && !signal?.aborted) await delay(RETRY_PAUSE_MS);
    } catch (error) {
      if (isStreamMissing(error)) throw new StreamGoneError(stream.name);
      if (!isTransient(error)) throw error;
      await delay(RETRY_PAUSE_MS);
    } finally {
      signal?.removeEventListener('abort', consumer.stop);
      consumer.close();
    }
  }
}

/** The stream's last sequence. Throws unless the stream goes on from the message that was read last. */
async function checkedEnd(
  bus: Bus,
  { stream, until = 0, allowGaps, onGap }: FollowOptions,
  after: number,
  stamp: number | undefined,
): Promise<number> {
  const { first, last } = boundsOf(await streamInfo(bus, stream, AT_ONCE));
  if (last < Math.max(after, until)) throw new StreamRewoundError(stream.name, Math.max(after, until));
  if (first > after + 1 && !allowGaps && !onGap) throw new StreamGapError(stream.name, after);
  const stored = stamp !== undefined && first <= after && (await storedMessage(bus, stream.name, after));
  if (stored && stored.stamp !== stamp) throw new StreamRewoundError(stream.name, after);
  return last;
}

/** Reads a stream that has stopped, and so has no leader to ask. One of its servers must have all up to `until`. */
export async function* followStopped(
  bus: Bus,
  name: string,
  after: number,
  until: number,
): AsyncGenerator<Message> {
  for (let tries = 0, last = after; last < until; tries++) {
    if (tries === STOPPED_TRIES) throw new StreamGapError(name, last);
    const consumer = new PullConsumer(bus, name);
    try {
      await persist(() => consumer.open(last, false));
      for (let batch = await consumer.take(); batch?.length; batch = await consumer.take()) {
        for (const message of batch.filter(({ sequence }) => sequence > last && sequence <= until)) {
          [last, tries] = [message.sequence, 0];
          yield message;
        }
        if (last >= until) return;
      }
    } finally {
      consumer.close();
    }
  }
}
