/**
 * Appends to a stream so that each message lands at the sequence that was predicted for it, or not at all, and
 * after one failure no later one lands.
 *
 * One publish is in flight at a time, and expects the stream's last sequence. What gathers meanwhile goes as one
 * atomic batch. Neither way of pipelining will do: with sequences alone, a deposed writer's second message can land
 * where its first was refused, and a wrong `Nats-Expected-Last-Msg-Id` stops a replicated stream on all its servers.
 * https://github.com/nats-io/nats-architecture-and-design/blob/main/adr/ADR-50.md
 */
import { randomUUID } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { JetStreamApiError, type PubAck } from '@nats-io/jetstream';
import { isSequenceConflict, persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { toNatsHeaders, type HeaderValues } from '../connection/message.js';

export interface NewMessage {
  readonly subject: string;
  readonly data: Uint8Array;
  readonly headers: readonly HeaderValues[];
}

interface Waiting {
  readonly message: NewMessage;
  resolve(): void;
  reject(error: unknown): void;
}

export class DeposedError extends Error {
  override readonly name = 'DeposedError';

  constructor(stream: string, cause?: unknown) {
    super(`Another reasoner has added to ${stream}.`, { cause });
  }
}

/** A batch costs the server about as much as three single messages. */
const MIN_BATCH = 4;
const MAX_BATCH = 256;
const MAX_BATCH_BYTES = 4 * 1024 * 1024;

export class FencedAppender {
  private readonly waiting: Waiting[] = [];
  private isSending = false;
  private failure: Error | undefined;

  private constructor(
    private readonly bus: Bus,
    private readonly stream: string,
    private readonly takesBatches: boolean,
    /** The last sequence known to be in the stream. */
    public last: number,
  ) {}

  static async open(bus: Bus, stream: string, last: number): Promise<FencedAppender> {
    return new FencedAppender(bus, stream, await allowBatches(bus, stream), last);
  }

  /** Resolves once the message is stored. */
  append(message: NewMessage): Promise<void> {
    if (this.failure) return Promise.reject(this.failure);
    if (!this.isSending) void this.sendAll();
    return new Promise((resolve, reject) => this.waiting.push({ message, resolve, reject }));
  }

  private async sendAll(): Promise<void> {
    this.isSending = true;
    try {
      await nextTurn();
      while (this.waiting.length > 0) {
        const count = this.batchSize();
        if (count < MIN_BATCH) await this.send(1);
        else await this.send(count).catch((error: unknown) => this.sendSingly(count, error));
      }
    } catch (error) {
      this.failure = isSequenceConflict(error) ? new DeposedError(this.stream, error) : (error as Error);
      for (const each of this.waiting.splice(0)) each.reject(this.failure);
    }
    this.isSending = false;
  }

  private batchSize(): number {
    const most = this.takesBatches ? Math.min(this.waiting.length, MAX_BATCH) : 1;
    let count = 0;
    for (let bytes = 0; count < most && bytes < MAX_BATCH_BYTES; count++)
      bytes += this.waiting[count].message.data.length;
    return count;
  }

  /** A server may refuse a batch for its limits on batches, or for one message, which alone should get the blame. */
  private async sendSingly(count: number, refusal: unknown): Promise<void> {
    if (!(refusal instanceof JetStreamApiError)) throw refusal;
    for (let left = count; left > 0; left--) await this.send(1);
  }

  /** Only the last message of a batch is acknowledged. */
  private async send(count: number): Promise<void> {
    const { connection, jetstream } = this.bus;
    const batch = count > 1 ? randomUUID() : undefined;
    for (let place = 1; place <= count; place++) {
      const { subject, data, headers: own } = this.waiting[place - 1].message;
      const headers = toNatsHeaders(...own, place === 1 ? this.fence() : {}, {
        'Nats-Batch-Id': batch,
        'Nats-Batch-Sequence': batch && String(place),
        'Nats-Batch-Commit': batch && place === count ? '1' : undefined,
      });
      if (place < count) connection.publish(subject, data, { headers });
      else this.acknowledge(count, await jetstream.publish(subject, data, { headers }));
    }
  }

  private fence(): HeaderValues {
    return { 'Nats-Expected-Last-Sequence': String(this.last) };
  }

  private acknowledge(count: number, { seq }: PubAck): void {
    if (seq !== this.last + count) throw new DeposedError(this.stream);
    this.last = seq;
    for (const each of this.waiting.splice(0, count)) each.resolve();
  }
}

/** A server before NATS 2.12 refuses the setting or drops it, and would store a batch piece by piece. */
async function allowBatches(bus: Bus, stream: string): Promise<boolean> {
  const { streams } = bus.manager;
  if ((await persist(() => streams.info(stream))).config.allow_atomic) return true;
  const updated = await streams.update(stream, { allow_atomic: true }).catch(() => undefined);
  return updated?.config.allow_atomic === true;
}
