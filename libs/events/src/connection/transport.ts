import {
  BaseRpcContext,
  Server,
  type CustomTransportStrategy,
  type MessageHandler,
} from '@nestjs/microservices';
import { isObservable, lastValueFrom } from 'rxjs';
import type { Bus } from './bus.js';
import { Message, toNatsHeaders, type HeaderValues } from './message.js';
import { Header } from './names.js';

/** What a `@MessagePattern` handler returns. */
export interface Reply {
  readonly data: Uint8Array;
  readonly headers: HeaderValues;
}

/** The `@Ctx()` of a handler: whatever the code that opened the consumer passed along. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a handler names its owner's type
export class JetStreamContext<Owner> extends BaseRpcContext<[Owner]> {
  get owner(): Owner {
    return this.args[0];
  }
}

/**
 * A JetStream transport for `@nestjs/microservices`. Patterns are NATS subjects, with `*` and `>`.
 *
 * Streams come and go with datasets, and where to start in one depends on what a service has recovered, so
 * the service opens each consumer and hands it to `dispatch`. The payload is a `Message`.
 */
export class JetStreamTransport extends Server implements CustomTransportStrategy {
  private readonly handlersBySubject = new Map<string, MessageHandler>();

  constructor(private readonly bus: Bus) {
    super();
  }

  listen(ready: () => void): void {
    ready();
  }

  close(): void {
    this.handlersBySubject.clear();
  }

  on(): never {
    throw new Error('The JetStream transport emits no events. Bus.isConnected has its state.');
  }

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Nest's signature
  unwrap<T>(): T {
    return this.bus as T;
  }

  /** Gives each message to its `@EventPattern` handler, one at a time. A handler's error ends it. */
  async dispatch(messages: AsyncIterable<Message>, owner: unknown): Promise<void> {
    const context = new JetStreamContext([owner]);
    for await (const message of messages) await this.handle(message, context);
  }

  /** Answers requests on a subject with its `@MessagePattern` handler, until the signal. */
  answer(subject: string, owner: unknown, signal: AbortSignal): void {
    if (signal.aborted) return;
    const context = new JetStreamContext([owner]);
    // An asker repeats a question that takes long, in case it was lost.
    const underWay = new Map<string | symbol, Promise<unknown>>();
    const subscription = this.bus.connection.subscribe(subject, {
      callback: (error, request) => {
        if (error) return void this.logger.error(error);
        const message = new Message(request, () => request.headers);
        const id = message.header(Header.questionId) ?? Symbol();
        const answering =
          underWay.get(id) ?? this.handle(message, context).finally(() => underWay.delete(id));
        underWay.set(id, answering);
        answering
          .then((result) => {
            const { data, headers } = result as Reply;
            request.respond(data, { headers: toNatsHeaders(headers) });
          })
          .catch((failure: unknown) => void this.logger.error(failure));
      },
    });
    signal.addEventListener('abort', () => subscription.unsubscribe(), { once: true });
  }

  private async handle(message: Message, context: JetStreamContext<unknown>): Promise<unknown> {
    const result: unknown = await this.handlerOf(message.subject)(message, context);
    return isObservable(result) ? lastValueFrom(result, { defaultValue: undefined }) : result;
  }

  private handlerOf(subject: string): MessageHandler {
    let handler = this.handlersBySubject.get(subject);
    if (handler) return handler;
    handler = [...this.messageHandlers].find(([pattern]) => matches(pattern, subject))?.[1];
    if (!handler) throw new Error(`No handler has a pattern for the subject ${subject}.`);
    this.handlersBySubject.set(subject, handler);
    return handler;
  }
}

function matches(pattern: string, subject: string): boolean {
  const wanted = pattern.split('.');
  const tokens = subject.split('.');
  const fits = wanted.at(-1) === '>' ? tokens.length >= wanted.length : tokens.length === wanted.length;
  return fits && wanted.every((token, index) => token === '*' || token === '>' || token === tokens[index]);
}
