import { CorollaryError } from './errors.js';

/**
 * How a library reaches a URL. The host decides what may be fetched, and throws a `CorollaryError` for the
 * rest. A library that is given none fetches nothing.
 */
export interface Fetcher {
  (url: string, init?: RequestInit): Promise<Response>;
  /** Of one that caches: hears that what it gave for this URL took part in a failure. */
  readonly doubt?: (url: string) => void;
}

export interface FetchPolicy {
  /** URL prefixes. The scheme, host and port must be the same, and the path must begin alike. */
  readonly allow: readonly string[];
  readonly timeoutMs: number;
  readonly maxBytes: number;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** A server that decodes these before it resolves the path could be led out of the allowed folder. */
const HIDDEN_PARENT = /(?:\/|%2f|%5c)(?:\.|%2e){2}(?:$|\/|;|%2f|%5c)/i;

function checkAllowed(text: string, allow: readonly URL[], base?: URL): URL {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  const isListed = (prefix: URL): boolean =>
    url?.origin === prefix.origin && url.pathname.startsWith(prefix.pathname);
  if (url && /^https?:$/.test(url.protocol) && !HIDDEN_PARENT.test(url.pathname) && allow.some(isListed))
    return url;
  const message = `Fetching ${text} is not allowed. Only HTTP URLs that begin with a prefix in COROLLARY_FETCH_ALLOW are.`;
  throw new CorollaryError('forbidden', 'fetch-not-allowed', message);
}

/** Fetches only what the policy allows, redirects included. */
export function allowListFetcher(policy: FetchPolicy): Fetcher {
  const allow = policy.allow.map((prefix) => new URL(prefix));
  return async (text, init = {}) => {
    const timeout = AbortSignal.timeout(policy.timeoutMs);
    const signal = init.signal ? AbortSignal.any([init.signal, timeout]) : timeout;
    const failure = (cause: unknown): unknown => {
      if (init.signal?.aborted || cause instanceof CorollaryError) return cause;
      const reason = timeout.aborted ? `it took over ${policy.timeoutMs / 1000} s` : 'the connection failed';
      return new CorollaryError('refused', 'fetch-failed', `Could not fetch ${text}: ${reason}.`, { cause });
    };
    let url = checkAllowed(text, allow);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const response = await fetch(url, { ...init, signal, redirect: 'manual' }).catch((cause: unknown) => {
        throw failure(cause);
      });
      const location = REDIRECTS.has(response.status) ? response.headers.get('location') : null;
      if (location === null) return limited(response, policy.maxBytes, failure);
      await response.body?.cancel();
      url = checkAllowed(location, allow, url);
      if (response.status === 303) init = { ...init, method: 'GET', body: undefined };
    }
    throw new CorollaryError('refused', 'fetch-failed', `Could not fetch ${text}: it redirects too often.`);
  };
}

function limited(response: Response, maxBytes: number, failure: (cause: unknown) => unknown): Response {
  const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
  if (!reader) return response;
  let size = 0;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller): Promise<void> {
      const next = await reader.read().catch((cause: unknown) => {
        throw failure(cause);
      });
      size += next.value?.length ?? 0;
      if (size > maxBytes) {
        await reader.cancel();
        const message = `${response.url} is larger than ${maxBytes} bytes.`;
        throw new CorollaryError('too-large', 'fetch-too-large', message);
      }
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return Object.defineProperty(new Response(body, response), 'url', { value: response.url });
}
