import type { IncomingMessage } from 'node:http';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { transformed } from '#events';
import { CorollaryError, type ByteSource } from '#rdf';

const DECOMPRESSORS = new Map([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

export interface SizeLimit {
  readonly bytes: number;
  /** The variable that sets it. */
  readonly variable: string;
}

export function bodyTooLarge({ bytes, variable }: SizeLimit): CorollaryError {
  const message = `The body is larger than ${bytes} bytes. Send it in parts, or raise ${variable}.`;
  return new CorollaryError('too-large', 'body-too-large', message);
}

async function* upTo(source: ByteSource, limit: SizeLimit): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > limit.bytes) throw bodyTooLarge(limit);
    yield chunk;
  }
}

/** The body as it arrives, without its content coding. `keepGzip` is for a reader that unpacks gzip itself. */
export async function* requestBody(
  request: IncomingMessage,
  limit: SizeLimit,
  keepGzip: boolean,
): AsyncGenerator<Uint8Array> {
  if (Number(request.headers['content-length']) > limit.bytes) throw bodyTooLarge(limit);
  // The socket has to outlive a refusal, to carry it.
  const sent = upTo(request.iterator({ destroyOnReturn: false }), limit);
  const coding = request.headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const decompressor = DECOMPRESSORS.get(coding);
  if (coding === 'identity' || (keepGzip && decompressor === createGunzip)) {
    yield* sent;
    return;
  }
  if (!decompressor) {
    const message = `The Content-Encoding ${JSON.stringify(coding)} is not supported. Use gzip, deflate or br.`;
    throw new CorollaryError('invalid', 'unknown-content-encoding', message);
  }
  try {
    yield* upTo(transformed(sent, decompressor()), limit);
  } catch (cause) {
    if (cause instanceof CorollaryError || request.readableAborted) throw cause;
    const message = `The body is not whole ${coding} data, as its Content-Encoding says.`;
    throw new CorollaryError('invalid', 'invalid-compression', message, { cause });
  }
}
