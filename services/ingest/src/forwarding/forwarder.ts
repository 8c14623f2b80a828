import { PassThrough, type Readable } from 'node:stream';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Header } from '#events';
import { CONFIG, Lifecycle, type Config, type Exchange, type Payload } from '#platform';
import type { Warning } from '#rdf';
import { Upstream } from './upstream.js';

const REQUEST_HEADERS = [
  'accept',
  'accept-encoding',
  'authorization',
  'content-type',
  'if-match',
  'if-none-match',
  'jsonldcontext',
  'last-event-id',
  'traceparent',
  'tracestate',
];
const WARNINGS_HEADER = Header.warnings.toLowerCase();
const CONNECTION_HEADERS = new Set(['connection', 'keep-alive', 'transfer-encoding', 'date']);
/** Passing a small answer on in one piece costs much less than piping it. */
const MAX_BUFFERED_BYTES = 64 * 1024;

function wholeBody(response: Readable, upstream: Upstream): Promise<Buffer> {
  const chunks: Buffer[] = [];
  return new Promise((resolve, reject) => {
    response
      .on('data', (chunk: Buffer) => chunks.push(chunk))
      .on('end', () => resolve(Buffer.concat(chunks)))
      .on('error', (cause) => reject(upstream.outOfReach(cause)));
  });
}

/** Streams the routes that other services own to them, and their answers back. */
@Injectable()
export class Forwarder implements OnApplicationShutdown {
  readonly query: Upstream;
  readonly ontology: Upstream;

  constructor(
    @Inject(CONFIG) config: Config,
    private readonly lifecycle: Lifecycle,
  ) {
    this.query = new Upstream('query', config.queryUrl);
    this.ontology = new Upstream('ontology', config.ontologyUrl);
  }

  onApplicationShutdown(): void {
    this.query.close();
    this.ontology.close();
  }

  /** Return the result from the handler. */
  async forward(exchange: Exchange, upstream: Upstream, path = exchange.path): Promise<Payload> {
    const { protocol, host } = new URL(exchange.serverUrl);
    const body = exchange.isRead ? undefined : await exchange.bytes();
    const passed = REQUEST_HEADERS.map((name) => [name, exchange.header(name)] as const).filter(
      ([, value]) => value !== undefined,
    );
    exchange.leaveParameters();
    if (!exchange.isRead && upstream === this.ontology) exchange.beforeChange();
    const response = await upstream.send({
      method: exchange.method,
      path: path + exchange.search,
      headers: {
        ...Object.fromEntries(passed),
        ...(body && { 'content-length': body.length }),
        'x-forwarded-host': host,
        'x-forwarded-proto': protocol.slice(0, -1),
      },
      body,
      isRepeatable: exchange.isRead || upstream === this.query,
      signal: exchange.signal,
    });
    const { reply } = exchange.status(response.statusCode ?? 502);
    for (const [name, value] of Object.entries(response.headers)) {
      if (CONNECTION_HEADERS.has(name) || name.startsWith('access-control-')) continue;
      if (name === 'vary') exchange.vary(String(value));
      else if (name === WARNINGS_HEADER) exchange.warn(JSON.parse(String(value)) as Warning[]);
      else reply.header(name, value);
    }
    if (
      exchange.method !== 'HEAD' &&
      Number(response.headers['content-length']) <= MAX_BUFFERED_BYTES &&
      'content-type' in response.headers
    )
      return wholeBody(response, upstream);
    const isEventStream = response.headers['content-type'] === 'text/event-stream';
    return isEventStream ? this.untilStopping(response, upstream) : response;
  }

  /** An event stream has no end of its own to wait for. Its client reconnects, and resumes elsewhere. */
  private untilStopping(events: Readable, upstream: Upstream): Readable {
    const { stopping } = this.lifecycle;
    const relay = new PassThrough();
    // A replica drops a slow client by closing its connection, which is no fault of ours.
    events
      .on('error', (cause) => relay.writableEnded || relay.destroy(upstream.outOfReach(cause)))
      .pipe(relay);
    const end = (): void => {
      events.unpipe(relay);
      relay.end();
    };
    stopping.addEventListener('abort', end);
    if (stopping.aborted) end();
    return relay.once('close', () => {
      stopping.removeEventListener('abort', end);
      events.destroy();
    });
  }
}
