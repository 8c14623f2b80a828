import { PassThrough } from 'node:stream';
import { once } from 'node:events';
import { Inject, Injectable, Logger } from '@nestjs/common';
import { isExpected, messageOf, problem, ProblemError } from '#dataset';
import { StreamGoneError } from '#events';
import {
  abortedByAny,
  CONFIG,
  Lifecycle,
  variableOf,
  type Config,
  type Exchange,
  type Payload,
} from '#platform';

export const EVENT_STREAM_MEDIA_TYPE = 'text/event-stream';

/** With an id alone, it only moves the place where the client resumes, and is sent when the stream is idle. */
export type ServerSentEvent =
  | { readonly id: number }
  | {
      readonly name: string;
      readonly id: number | string;
      /** One line, in any number of pieces. */
      readonly data: AsyncIterable<string> | Iterable<string>;
    };

/** Proxies close a connection that has been silent for a minute or so. */
const KEEP_ALIVE_MS = 15_000;

const logger = new Logger('events');

/** Server-sent events, at the pace of their reader. https://html.spec.whatwg.org/multipage/server-sent-events.html */
@Injectable()
export class EventStreams {
  private open = 0;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly lifecycle: Lifecycle,
  ) {}

  requireRoom(): void {
    if (this.open < this.config.maxFeeds) return;
    const detail = `${this.open} event streams are open here. Close one, add a replica, or raise ${variableOf('maxFeeds')}.`;
    throw new ProblemError(problem(429, 'too-many-feeds', detail), { 'Retry-After': '5' });
  }

  /** @param position For a client that named none: where it resumes if it loses the connection before an event. */
  send(
    exchange: Exchange,
    position: number | undefined,
    events: (signal: AbortSignal) => AsyncIterable<ServerSentEvent>,
  ): Payload {
    this.requireRoom();
    exchange
      .setHeader('Content-Type', EVENT_STREAM_MEDIA_TYPE)
      .setHeader('Cache-Control', 'no-store')
      .setHeader('X-Accel-Buffering', 'no');
    const body = new PassThrough();
    if (exchange.method === 'HEAD') return body.end();
    this.open++;
    const ending = abortedByAny(exchange.signal, this.lifecycle.stopping);
    void pump(body, position, events(ending.signal), ending.signal).finally(() => {
      ending.abort();
      this.open--;
    });
    return body;
  }
}

function positionText(position: number | undefined): string {
  return position === undefined ? ':\n\n' : `id: ${position}\n\n`;
}

/** A client drops an event that the stream's end cuts short, and asks for it again when it reconnects. */
async function pump(
  body: PassThrough,
  position: number | undefined,
  events: AsyncIterable<ServerSentEvent>,
  signal: AbortSignal,
): Promise<void> {
  let isInsideEvent = false;
  let idleText = positionText(position);
  const keepAlive = setInterval(
    () => isInsideEvent || body.writableNeedDrain || body.write(idleText),
    KEEP_ALIVE_MS,
  );
  try {
    body.write(idleText);
    for await (const event of events) {
      idleText = positionText('name' in event ? undefined : event.id);
      if (!('name' in event)) continue;
      const { name, id, data } = event;
      let text = `event: ${name}\nid: ${id}\ndata: `;
      isInsideEvent = true;
      for await (const piece of data) {
        text += piece;
        if (text.length < body.writableHighWaterMark) continue;
        if (!body.write(text)) await once(body, 'drain', { signal });
        text = '';
      }
      isInsideEvent = false;
      if (!body.write(`${text}\n\n`)) await once(body, 'drain', { signal });
    }
    body.end();
  } catch (error) {
    if (!signal.aborted) logger.debug(`An event stream broke off: ${messageOf(error)}`);
    // The client learns that the dataset or its position is gone when it reconnects.
    if (error instanceof StreamGoneError || isExpected(error)) body.end();
    else body.destroy(error as Error);
  } finally {
    clearInterval(keepAlive);
  }
}
