import type { IncomingMessage } from 'node:http';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import { transformed } from '#events';
import { CorollaryError, type ByteSource } from '#rdf';
import { variableOf, type Config } from '../config/index.js';

const DECOMPRESSORS = new Map([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

/** The setting that limits a body. */
type SizeLimit = 'maxBodySize' | 'maxTextSize' | 'maxQuerySize';

export function bodyTooLarge(config: Config, limit: SizeLimit): CorollaryError {
  const message = `The body is larger than ${config[limit]} bytes. Send it in parts, or raise ${variableOf(limit)}.`;
  return new CorollaryError('too-large', 'body-too-large', message);
}

async function* upTo(source: ByteSource, config: Config, limit: SizeLimit): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > config[limit]) throw bodyTooLarge(config, limit);
    yield chunk;
  }
}

/** The body as it arrives, without its content coding. `keepGzip` is for a reader that unpacks gzip itself. */
export async function* requestBody(
  request: IncomingMessage,
  config: Config,
  limit: SizeLimit,
  keepGzip: boolean,
): AsyncGenerator<Uint8Array> {
  if (Number(request.headers['content-length']) > config[limit]) throw bodyTooLarge(config, limit);
  // The socket has to outlive a refusal, to carry it.
  const sent = upTo(request.iterator({ destroyOnReturn: false }), config, limit);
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
    yield* upTo(transformed(sent, decompressor()), config, limit);
  } catch (cause) {
    if (cause instanceof CorollaryError || request.readableAborted) throw cause;
    const message = `The body is not whole ${coding} data, as its Content-Encoding says.`;
    throw new CorollaryError('invalid', 'invalid-compression', message, { cause });
  }
}
