import { CorollaryError } from '#rdf';
import type { Execution } from './execution.js';

/** Fetches for `SERVICE` or `LOAD`. Anything but success is a `CorollaryError`. */
export async function fetchRemote(
  keyword: string,
  url: string,
  init: RequestInit,
  { request }: Execution,
): Promise<Response> {
  const { fetch, signal } = request.options;
  if (!fetch) {
    const message = `${keyword} <${url}> is not allowed here. Use a server that has the URL on its allow-list.`;
    throw new CorollaryError('forbidden', 'fetch-not-allowed', message);
  }
  let response;
  try {
    response = await fetch(url, { ...init, signal });
  } catch (cause) {
    throw remoteFailure(keyword, url, cause);
  }
  if (response.ok) return response;
  await response.body?.cancel();
  throw remoteFailure(keyword, url, `it answered with status ${response.status}`);
}

/** The chunks of a body. `count` is told the size of each. */
export async function* bodyOf(
  keyword: string,
  url: string,
  { body }: Response,
  count?: (bytes: number) => void,
): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      count?.(chunk.length);
      yield chunk;
    }
  } catch (cause) {
    throw remoteFailure(keyword, url, cause);
  }
}

export function remoteFailure(keyword: string, url: string, cause: unknown): CorollaryError {
  if (cause instanceof CorollaryError) return cause;
  const reason = cause instanceof Error ? cause.message : String(cause);
  const message = `${keyword} <${url}> failed: ${reason}. Check the URL, or write ${keyword} SILENT to go on without it.`;
  return new CorollaryError('unavailable', 'remote-failed', message, { cause });
}

/** Whether `SILENT` covers the error. It does not cover the query's own limits. */
export function isSilenced(error: unknown): boolean {
  return error instanceof CorollaryError && error.code !== 'query-memory';
}
