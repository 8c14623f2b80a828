import {
  Agent as HttpAgent,
  request as httpRequest,
  type IncomingMessage,
  type OutgoingHttpHeaders,
} from 'node:http';
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https';
import { context, SpanKind, type Span } from '@opentelemetry/api';
import { ProblemError, type Problem } from '#dataset';
import { collectText, inSpan, traceHeaders } from '#events';
import { pause } from '#platform';
import { CorollaryError } from '#rdf';

export interface UpstreamRequest {
  readonly method: string;
  /** With its query string. */
  readonly path: string;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: Uint8Array;
  /** Whether it may be sent again after it may have arrived. */
  readonly isRepeatable: boolean;
  readonly signal: AbortSignal;
}

/** Long enough for a crashed service to be restarted. */
const PATIENCE_MS = 30_000;
const PROBE_TIMEOUT_MS = 5000;
const RETRY_PAUSE_MS = 100;
/** A request that takes its server down is not passed from replica to replica. */
const MAX_BROKEN_ATTEMPTS = 3;
const NEVER_ARRIVED = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EHOSTUNREACH']);
/** Below the services' own idle timeout, so that they never close a connection that we are about to use. */
const IDLE_TIMEOUT_MS = 30_000;

/** Another of our services, over HTTP. A request waits out a restart. */
export class Upstream {
  private readonly url: URL;
  private readonly agent: HttpAgent;

  constructor(
    private readonly name: string,
    url: string,
  ) {
    this.url = new URL(url);
    this.agent = new (this.url.protocol === 'https:' ? HttpsAgent : HttpAgent)({
      keepAlive: true,
      timeout: IDLE_TIMEOUT_MS,
    });
  }

  send(request: UpstreamRequest): Promise<IncomingMessage> {
    const { hostname, port, origin } = this.url;
    const attributes = {
      'http.request.method': request.method,
      'server.address': hostname,
      'server.port': Number(port),
      'url.full': origin,
    };
    const traced = async (span: Span): Promise<IncomingMessage> => {
      const response = await this.persist({
        ...request,
        headers: { ...request.headers, ...traceHeaders(context.active()) },
      });
      span.setAttribute('http.response.status_code', response.statusCode ?? 0);
      return response;
    };
    return inSpan(request.method, traced, { kind: SpanKind.CLIENT, attributes });
  }

  /** A read for ingest's own use, with a client's token. Any answer but 200 is thrown. */
  async get(path: string, authorization: string | undefined, signal: AbortSignal): Promise<IncomingMessage> {
    const headers = authorization === undefined ? {} : { authorization };
    const response = await this.send({ method: 'GET', path, headers, isRepeatable: true, signal });
    if (response.statusCode === 200) return response;
    throw new ProblemError(JSON.parse(await collectText(response)) as Problem);
  }

  /** Asks once, and does not wait for a restart. */
  async isReady(): Promise<boolean> {
    const probe = { method: 'GET', path: '/$/health/ready', headers: {}, isRepeatable: true };
    const response = await this.attempt({ ...probe, signal: AbortSignal.timeout(PROBE_TIMEOUT_MS) }).catch(
      () => undefined,
    );
    return response?.resume().statusCode === 200;
  }

  outOfReach(cause: unknown): CorollaryError {
    const message = `The ${this.name} service is out of reach. Try again.`;
    return new CorollaryError('unavailable', 'service-unavailable', message, { cause });
  }

  close(): void {
    this.agent.destroy();
  }

  private async persist(request: UpstreamRequest): Promise<IncomingMessage> {
    const deadline = performance.now() + PATIENCE_MS;
    for (let broken = 0; ;) {
      try {
        return await this.attempt(request);
      } catch (cause) {
        request.signal.throwIfAborted();
        const mayRepeat =
          NEVER_ARRIVED.has((cause as NodeJS.ErrnoException).code ?? '') ||
          (request.isRepeatable && ++broken < MAX_BROKEN_ATTEMPTS);
        await pause(mayRepeat ? RETRY_PAUSE_MS : 0, request.signal);
        if (mayRepeat && performance.now() < deadline) continue;
        throw this.outOfReach(cause);
      }
    }
  }

  private attempt({ method, path, headers, body, signal }: UpstreamRequest): Promise<IncomingMessage> {
    const send = this.url.protocol === 'https:' ? httpsRequest : httpRequest;
    return new Promise((resolve, reject) => {
      send(this.url, { agent: this.agent, method, path, headers, signal, maxHeaderSize: 1 << 18 }, resolve)
        .on('error', reject)
        .end(body);
    });
  }
}
