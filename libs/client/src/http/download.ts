import { ConnectionError } from '../errors.js';
import { readStream } from './upload.js';

/** A response's body, to be read once. One that is cut short throws `ConnectionError`. */
export class Download implements AsyncIterable<Uint8Array> {
  /** The revision that was read. Only Corollary tells it. */
  readonly revision: number | undefined;
  readonly mediaType: string;
  readonly status: number;
  readonly headers: Headers;
  /** After any redirects. */
  readonly url: string;

  /** @internal */
  constructor(
    private readonly response: Response,
    private readonly signal: AbortSignal | undefined,
  ) {
    ({ status: this.status, headers: this.headers, url: this.url } = response);
    const revision = this.headers.get('corollary-revision');
    this.revision = revision === null ? undefined : Number(revision);
    this.mediaType = (this.headers.get('content-type') ?? '').split(';')[0].trim().toLowerCase();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    if (!this.response.body) return;
    try {
      yield* readStream(this.response.body as ReadableStream<Uint8Array>);
    } catch (cause) {
      this.signal?.throwIfAborted();
      const message =
        'The connection broke before the end of the answer. The server may have stopped the request.';
      throw new ConnectionError('response-cut', message, cause);
    }
  }

  async text(): Promise<string> {
    let text = '';
    for await (const piece of decoded(this)) text += piece;
    return text;
  }

  async json(): Promise<unknown> {
    return parseJson(await this.text());
  }

  /** Lets go of a body that won't be read. */
  async cancel(): Promise<void> {
    await this.response.body?.cancel().catch(() => undefined);
  }
}

export async function* decoded(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  for await (const chunk of bytes) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

export function unexpectedResponse(expected: string, cause?: unknown): ConnectionError {
  return new ConnectionError('unexpected-response', `The answer is not ${expected}. Check the URL.`, cause);
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw unexpectedResponse('well-formed JSON', cause);
  }
}
