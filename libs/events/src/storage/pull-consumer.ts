/**
 * Reads a stream in order through one short-lived consumer on the server, and stops if a delivery may have been lost.
 *
 * This is not the NATS client's ordered consumer, because that one repairs itself: after a lost delivery or a
 * reconnect it starts again at the next sequence. A server that comes back with fewer messages gives those sequences
 * to new ones, so `follow` must check the stream before it reads on. It must also hear of each idle second in its
 * place among the messages, to notice a consumer whose server is behind. The client reports both only on the side.
 * https://github.com/nats-io/nats-architecture-and-design/blob/main/adr/ADR-13.md
 */
import { randomUUID } from 'node:crypto';
import { AckPolicy, DeliverPolicy } from '@nats-io/jetstream';
import { nanos, type Msg, type Subscription } from '@nats-io/transport-node';
import type { Bus } from '../connection/bus.js';
import { deliveredHeaders } from '../connection/delivered-headers.js';
import { Message } from '../connection/message.js';

const HEARTBEAT_MS = 1000;
const SILENCE_MS = 2500;
const PULL_EXPIRY_MS = 30_000;
const ABANDONED_AFTER_MS = 30_000;
/** How many messages' worth of the largest size one pull asks for. */
const PULLED_PAYLOADS = 4;
/** More than those bytes can hold. */
const PULLED_MESSAGES = 1e9;

const Status = { heartbeat: 100, expired: 408, conflict: 409 } as const;
const PULL_IS_FULL = /exceeds maxbytes/i;

export class PullConsumer {
  private readonly name = `corollary-${randomUUID()}`;
  private subscription: Subscription | undefined;
  private buffered: Message[] = [];
  private delivered = 0;
  private isPulling = false;
  private deliveredBeforePull = 0;
  private pulledPayloads = PULLED_PAYLOADS;
  private hasHeartbeat = false;
  private isClosed = false;
  private silence: NodeJS.Timeout | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly bus: Bus,
    private readonly stream: string,
  ) {}

  async open(after: number, headersOnly: boolean | undefined): Promise<void> {
    const { bus } = this;
    bus.disconnectListeners.add(this.stop);
    await bus.manager.consumers.add(this.stream, {
      name: this.name,
      ack_policy: AckPolicy.None,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: after + 1,
      headers_only: headersOnly,
      mem_storage: true,
      num_replicas: 1,
      inactive_threshold: nanos(ABANDONED_AFTER_MS),
    });
    this.subscription = bus.connection.subscribe(bus.newInbox(), {
      callback: (error, message) => (error ? this.stop() : this.receive(message)),
    });
  }

  /** What has come since the last call. That is no message after an idle second, and nothing once in doubt. */
  async take(): Promise<Message[] | undefined> {
    for (;;) {
      if (!this.isPulling && !this.isClosed) this.pull();
      if (this.buffered.length > 0 || this.hasHeartbeat) break;
      if (this.isClosed) return undefined;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const messages = this.buffered;
    [this.buffered, this.hasHeartbeat] = [[], false];
    return messages;
  }

  readonly stop = (): void => {
    this.isClosed = true;
    clearTimeout(this.silence);
    this.wake?.();
  };

  close(): void {
    this.stop();
    this.bus.disconnectListeners.delete(this.stop);
    this.subscription?.unsubscribe();
    this.bus.manager.consumers.delete(this.stream, this.name).catch(() => undefined);
  }

  private pull(): void {
    const { connection, apiPrefix, maxPayload } = this.bus;
    [this.isPulling, this.deliveredBeforePull] = [true, this.delivered];
    const request = {
      batch: PULLED_MESSAGES,
      max_bytes: this.pulledPayloads * maxPayload,
      expires: nanos(PULL_EXPIRY_MS),
      idle_heartbeat: nanos(HEARTBEAT_MS),
    };
    const subject = `${apiPrefix}.CONSUMER.MSG.NEXT.${this.stream}.${this.name}`;
    connection.publish(subject, JSON.stringify(request), { reply: this.subscription?.getSubject() });
    clearTimeout(this.silence);
    this.silence = setTimeout(() => this.isPulling && this.stop(), SILENCE_MS);
  }

  private receive(delivery: Msg): void {
    if (this.isClosed) return;
    this.silence?.refresh();
    if (delivery.reply) this.store(delivery, delivery.reply);
    else this.heed(delivery);
    this.wake?.();
  }

  private store(delivery: Msg, reply: string): void {
    // $JS.ACK.[<domain>.<account>.]<stream>.<consumer>.<deliveries>.<sequence>.<place>.<nanoseconds>.<pending>
    const tokens = reply.split('.');
    const [sequence, place, nanoseconds] = tokens.slice(tokens.length === 9 ? 5 : 7);
    if (Number(place) !== ++this.delivered) return this.stop();
    const stamp = Number(nanoseconds.slice(0, -3));
    this.buffered.push(new Message(delivery, () => deliveredHeaders(delivery), Number(sequence), stamp));
    this.hasHeartbeat = false;
  }

  /** A pull that is filled to the very byte ends with no notice, and is found by its silence. */
  private heed({ headers }: Msg): void {
    const { code, description = '' } = headers ?? {};
    const isFull = code === Status.conflict && PULL_IS_FULL.test(description);
    // The message was stored when the server allowed larger ones.
    if (isFull && this.delivered === this.deliveredBeforePull) this.pulledPayloads *= 2;
    if (code === Status.heartbeat && Number(headers?.get('Nats-Last-Consumer')) === this.delivered)
      this.hasHeartbeat = true;
    else if (code === Status.expired || isFull) this.isPulling = false;
    else this.stop();
  }
}
