/**
 * An ordered consumer: each message of a stream once, in order, through reconnects and leader changes.
 *
 * The position lives here, not on the server. At any doubt (a missed heartbeat, a reconnect, a delivery out of
 * turn) the server's consumer is dropped and a new one starts after the last message handed out. The client
 * library's own ordered consumer does the same, but can back off for half a minute, and would carry on into a
 * stream that was deleted and made again.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { AckPolicy, DeliverPolicy, type ConsumerMessages } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { isStreamMissing, isTransient } from './bus-errors.js';
import type { Bus } from './bus.js';
import { deliveredHeaders } from './delivered-headers.js';
import { Message } from './message.js';
import { streamBounds, StreamGoneError, type StreamIdentity } from './streams.js';

export interface FollowOptions {
  readonly stream: StreamIdentity;
  /** The last sequence that the caller has seen. */
  readonly after: number;
  /** Stop after this sequence. Without it, follow until the signal. */
  readonly until?: number;
  /** Ends the iteration without an error. */
  readonly signal?: AbortSignal;
  readonly headersOnly?: boolean;
  /** For a stream whose messages replace each other. Otherwise a gap throws `StreamGapError`. */
  readonly allowGaps?: boolean;
}

export class StreamGapError extends Error {
  override readonly name = 'StreamGapError';

  constructor(stream: string, after: number) {
    super(`The stream ${stream} no longer holds the message after ${after}.`);
  }
}

const HEARTBEAT_MS = 1000;
const PULL_EXPIRY_MS = 30_000;
const ABANDONED_AFTER_MS = 30_000;
const RETRY_PAUSE_MS = 100;
/** How many messages' worth of the largest size may wait for the caller. */
const BUFFERED_PAYLOADS = 4;

const DOUBTS = new Set([
  'heartbeats_missed',
  'consumer_deleted',
  'consumer_not_found',
  'stream_not_found',
  'no_responders',
]);

export async function* follow(bus: Bus, options: FollowOptions): AsyncGenerator<Message> {
  const { stream, signal, until = Infinity } = options;
  let last = options.after;
  while (last < until && !signal?.aborted) {
    const consumer = await openConsumer(bus, options, last);
    if (!consumer) {
      await delay(RETRY_PAUSE_MS);
      continue;
    }
    try {
      let delivered = 0;
      for await (const delivery of consumer.messages) {
        if (signal?.aborted || delivery.info.deliverySequence !== ++delivered) break;
        if (delivery.seq !== last + 1 && !options.allowGaps) throw new StreamGapError(stream.name, last);
        last = delivery.seq;
        if (last <= until)
          yield new Message(
            delivery,
            () => deliveredHeaders(delivery),
            last,
            delivery.info.timestampNanos / 1e6,
          );
        if (last >= until) return;
      }
    } catch (error) {
      // Whatever else broke this consumer, opening the next one either mends it or names it.
      if (error instanceof StreamGapError) throw error;
    } finally {
      consumer.close();
    }
  }
}

async function openConsumer(
  bus: Bus,
  { stream, signal, headersOnly, allowGaps }: FollowOptions,
  after: number,
): Promise<{ messages: ConsumerMessages; close(): void } | undefined> {
  const name = `corollary-${randomUUID()}`;
  const discard = (): void => void bus.manager.consumers.delete(stream.name, name).catch(() => undefined);
  try {
    const info = await bus.manager.consumers.add(stream.name, {
      name,
      ack_policy: AckPolicy.None,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: after + 1,
      headers_only: headersOnly,
      mem_storage: true,
      num_replicas: 1,
      inactive_threshold: nanos(ABANDONED_AFTER_MS),
    });
    // Checked after the consumer exists: deleting the stream later takes the consumer with it.
    const { first } = await streamBounds(bus, stream);
    if (first > after + 1 && !allowGaps) throw new StreamGapError(stream.name, after);
    const messages = await bus.jetstream.consumers.getConsumerFromInfo(info).consume({
      max_bytes: BUFFERED_PAYLOADS * bus.maxPayload,
      expires: PULL_EXPIRY_MS,
      idle_heartbeat: HEARTBEAT_MS,
      abort_on_missing_resource: true,
    });
    const stop = (): void => messages.stop();
    void stopAtDoubt(messages);
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    const close = (): void => {
      signal?.removeEventListener('abort', stop);
      stop();
      discard();
    };
    return { messages, close };
  } catch (error) {
    discard();
    if (isStreamMissing(error)) throw new StreamGoneError(stream.name);
    if (isTransient(error)) return undefined;
    throw error;
  }
}

async function stopAtDoubt(messages: ConsumerMessages): Promise<void> {
  for await (const { type } of messages.status()) if (DOUBTS.has(type)) messages.stop();
}
