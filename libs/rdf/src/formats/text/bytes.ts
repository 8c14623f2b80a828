import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { CorollaryError } from '../../errors.js';

export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const GZIP_MAGIC_LENGTH = 2;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** The source's bytes, decompressed as they are asked for if they begin as gzip does. */
export async function* decompressed(source: ByteSource): AsyncGenerator<Uint8Array> {
  const chunks = (async function* () {
    yield* source;
  })();
  try {
    let head: Uint8Array = new Uint8Array();
    while (head.length < GZIP_MAGIC_LENGTH) {
      const next = await chunks.next();
      if (next.done) break;
      head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
    }
    const whole = (async function* () {
      yield head;
      yield* chunks;
    })();
    yield* isGzip(head) ? gunzip(whole) : whole;
  } finally {
    // Not awaited: a source that is in the middle of a read may never finish it.
    chunks.return().catch(() => undefined);
  }
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    // A failure anywhere in the pipeline comes out of the iteration.
    yield* pipeline(chunks, createGunzip({ chunkSize: 1 << 16 }), () => undefined);
  } catch (cause) {
    if (!(cause instanceof Error && 'code' in cause && String(cause.code).startsWith('Z_'))) throw cause;
    throw new CorollaryError(
      'invalid',
      'bad-gzip',
      `The gzip data is damaged or cut short (${cause.message}). Compress the file again.`,
      { cause },
    );
  }
}
