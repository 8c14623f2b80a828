import { ConnectionError, errorOfProblem, ResponseError, type Problem } from '../errors.js';
import { warnOfOptions } from '../option-checks.js';
import type { ConnectOptions } from '../options.js';
import { backoffMs, isPassing, pause } from './backoff.js';
import { Credentials, httpUrl } from './credentials.js';
import { Download } from './download.js';
import { guardFirstSocket } from './node-fetch.js';
import type { Upload } from './upload.js';

export type Query = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

export interface HttpRequest {
  readonly method?: string;
  readonly url: string;
  readonly query?: Query;
  readonly headers?: Readonly<Record<string, string | undefined>>;
  readonly body?: Upload;
  /** Whether sending it twice does no harm. By default, only for a GET. */
  readonly isIdempotent?: boolean;
  readonly signal?: AbortSignal;
}

export const CONNECT_OPTIONS = ['token', 'username', 'password', 'scheme', 'headers', 'retries', 'fetch'];

/** No repeat starts later than this, which is well within the time for which the server remembers a key. */
const RETRY_WINDOW_MS = 6 * 60_000;
const MAX_RETRY_AFTER_MS = 60_000;
const MAX_DETAIL_LENGTH = 1000;

export function queryString(query: Query = {}): string {
  const pairs = Object.entries(query).flatMap(([name, values = []]) =>
    [values].flat().map((value): [string, string] => [name, String(value)]),
  );
  return new URLSearchParams(pairs).toString();
}

/** The URL without its user and password, which `fetch` refuses. */
export function withoutUserInfo(url: string | URL): string {
  return Object.assign(httpUrl(url), { username: '', password: '', hash: '' }).href;
}

/** Sends requests: signs them, repeats them where that is safe, and turns failures into named errors. */
export class Transport {
  private constructor(
    private readonly options: ConnectOptions,
    private readonly credentials: Credentials,
    private readonly onRevision?: (revision: number) => void,
  ) {}

  /** @param url May hold a user and a password. */
  static to(url: string | URL, options: ConnectOptions): Transport {
    warnOfOptions(options, CONNECT_OPTIONS);
    return new Transport(options, new Credentials(options, httpUrl(url)));
  }

  /** The same, but it tells the revision of each answer. */
  observed(onRevision: (revision: number) => void): Transport {
    return new Transport(this.options, this.credentials, onRevision);
  }

  send(request: HttpRequest): Promise<Download> {
    return this.receive(request, (download) => Promise.resolve(download));
  }

  json<Result>(request: HttpRequest): Promise<Result> {
    const headers = { accept: 'application/json', ...request.headers };
    return this.receive({ ...request, headers }, (download) => download.json() as Promise<Result>);
  }

  /** A failure in `read` also leads to a repeat. */
  async receive<Result>(
    request: HttpRequest,
    read: (download: Download) => Promise<Result>,
  ): Promise<Result> {
    const { method = 'GET', isIdempotent = method === 'GET', body, signal } = request;
    const retries = body?.isRepeatable === false ? 0 : (this.options.retries ?? 5);
    const start = performance.now();
    for (let failures = 0; ; failures++) {
      let retryAfterMs = 0;
      try {
        const download = new Download(await this.authenticated(request), signal);
        if (download.revision !== undefined) this.onRevision?.(download.revision);
        if (download.status < 300) return await read(download);
        retryAfterMs = Math.min(Number(download.headers.get('retry-after')) * 1000 || 0, MAX_RETRY_AFTER_MS);
        throw errorOfProblem(await problemOf(download));
      } catch (error) {
        const wasTurnedAway = error instanceof ResponseError && error.status === 429;
        const isSafe = (isIdempotent || wasTurnedAway) && performance.now() - start < RETRY_WINDOW_MS;
        if (failures >= retries || !isSafe || !isPassing(error)) throw error;
      }
      await pause(Math.max(retryAfterMs, backoffMs(failures)), signal);
    }
  }

  private async authenticated(request: HttpRequest): Promise<Response> {
    const isOneShot = request.body?.isRepeatable === false;
    // A stream can't be sent again after a challenge, so a POST of nothing fetches the challenge first.
    const mustProbe = isOneShot && this.credentials.expectsChallenge;
    const { url, query, signal } = request;
    const response = await this.fetch(mustProbe ? { method: 'POST', url, query, signal } : request);
    const isChallenged = this.credentials.takeChallenge(response);
    if (!mustProbe && (!isChallenged || isOneShot)) return response;
    await response.body?.cancel();
    return this.fetch(request);
  }

  private async fetch({ method = 'GET', signal, ...request }: HttpRequest): Promise<Response> {
    signal?.throwIfAborted();
    const url = new URL(request.url);
    url.search = [url.search.slice(1), queryString(request.query)].filter(Boolean).join('&');
    const authorization = await this.credentials.authorization(method, url);
    const body = await request.body?.open();
    const headers = new Headers(this.options.headers);
    for (const [name, value] of Object.entries({
      authorization,
      'content-type': body?.mediaType,
      ...request.headers,
    }))
      if (value !== undefined) headers.set(name, value);
    // Unless redirects are ruled out, Node keeps a copy of all that a stream has sent.
    const streaming = body?.data instanceof ReadableStream && {
      duplex: 'half',
      redirect: 'error',
      window: null,
    };
    guardFirstSocket();
    const send = this.options.fetch ?? fetch;
    try {
      return await send(url.href, { method, headers, signal, body: body?.data, ...streaming } as RequestInit);
    } catch (error) {
      signal?.throwIfAborted();
      if (body?.failure) throw body.failure;
      const { message, cause } = error as Error & { cause?: Error & { code?: string } };
      const reason = cause?.message || cause?.code || message;
      const advice = 'Check the URL, and that the server is running.';
      throw new ConnectionError(
        'unreachable',
        `No answer came from ${url.origin} (${reason}). ${advice}`,
        error,
      );
    }
  }
}

async function problemOf(download: Download): Promise<Problem> {
  const { status, mediaType, url } = download;
  const text = await download.text();
  const code = `http-${status}`;
  if (mediaType === 'application/problem+json') {
    try {
      return { code, detail: text, ...(JSON.parse(text) as object), status };
    } catch {
      // Shown below as text.
    }
  }
  const words = mediaType === 'text/html' ? '' : text.trim().slice(0, MAX_DETAIL_LENGTH);
  return { status, code, detail: `${url.split('?')[0]} answered ${status}${words ? `: ${words}` : '.'}` };
}
