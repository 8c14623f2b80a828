/**
 * The JetStream transport for `@nestjs/microservices`. Patterns are NATS subjects, and the payload is a `Message`.
 *
 * Nest's own transports subscribe to every pattern at start. Here, streams come and go with datasets, and where to
 * begin in one depends on what a service has recovered. So a service says what it wants, with `consume` and `answer`,
 * and the transport delivers that to the handlers from `listen` until `close`.
 */
import { EventEmitter, once, setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import {
  BaseRpcContext,
  Server,
  type CustomTransportStrategy,
  type MessageHandler,
} from '@nestjs/microservices';
import {
  Bus,
  follow,
  Header,
  Message,
  Subject,
  toNatsHeaders,
  type Dataset,
  type FollowOptions,
  type Reply,
} from '#events';
import { isObservable, lastValueFrom } from 'rxjs';
import { abortedByAny } from '../pause.js';

/** The `@Ctx()` of a handler. */
export class JetStreamContext extends BaseRpcContext<[Dataset]> {
  /** The dataset that the message is for. */
  get dataset(): Dataset {
    return this.args[0];
  }
}

@Injectable()
export class JetStreamTransport extends Server<{ listening: () => void }> implements CustomTransportStrategy {
  private readonly events = new EventEmitter();
  private readonly closing = new AbortController();
  private isListening = false;

  constructor(private readonly bus: Bus) {
    super();
    setMaxListeners(0, this.events, this.closing.signal);
  }

  listen(ready: () => void): void {
    this.isListening = true;
    this.events.emit('listening');
    ready();
  }

  close(): void {
    this.closing.abort();
  }

  on(event: 'listening', listener: () => void): void {
    this.events.on(event, listener);
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Nest's signature
  unwrap<T>(): T {
    return this.bus as T;
  }

  /** Delivers part of a stream to the `@EventPattern` handlers, one message at a time. A handler's error ends it. */
  consume(dataset: Dataset, range: FollowOptions & { signal: AbortSignal }): Promise<void> {
    return this.whileListening(range.signal, async (signal) => {
      for await (const message of follow(this.bus, { ...range, signal }))
        if (!signal.aborted) await this.handle(message, dataset);
    });
  }

  /** Delivers the questions for a dataset's leader to the `@MessagePattern` handler, and sends back its `Reply`. */
  answer(dataset: Dataset, until: AbortSignal): void {
    // An asker repeats a question that takes long, in case it was lost. The repeat shares the first one's answer.
    const underWay = new Map<string | symbol, Promise<unknown>>();
    const replyTo = (message: Message): Promise<Reply> => {
      const id = message.header(Header.questionId) ?? Symbol();
      if (!underWay.has(id))
        underWay.set(
          id,
          this.handle(message, dataset).finally(() => underWay.delete(id)),
        );
      return underWay.get(id) as Promise<Reply>;
    };
    const report = (error: unknown): void => void this.logger.error(error);
    this.whileListening(until, async (signal) => {
      const subscription = this.bus.connection.subscribe(Subject.ask(dataset.name));
      signal.addEventListener('abort', () => subscription.unsubscribe());
      for await (const request of subscription) {
        replyTo(new Message(request, () => request.headers))
          .then(({ data, headers }) => request.respond(data, { headers: toNatsHeaders(headers) }))
          .catch(report);
      }
    }).catch(report);
  }

  private async whileListening(
    until: AbortSignal,
    deliver: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> {
    const ending = abortedByAny(until, this.closing.signal);
    const { signal } = ending;
    if (!this.isListening) await once(this.events, 'listening', { signal }).catch(() => undefined);
    if (!signal.aborted) await deliver(signal).finally(() => ending.abort());
  }

  private async handle(message: Message, dataset: Dataset): Promise<unknown> {
    const result: unknown = await this.handlerOf(message.subject)(message, new JetStreamContext([dataset]));
    return isObservable(result) ? lastValueFrom(result, { defaultValue: undefined }) : result;
  }

  /** Our subjects end in a dataset's name, for which a pattern has `*`. */
  private handlerOf(subject: string): MessageHandler {
    const handler = this.messageHandlers.get(`${subject.slice(0, subject.lastIndexOf('.'))}.*`);
    if (!handler) throw new Error(`No handler has a pattern for the subject ${subject}.`);
    return handler;
  }
}
