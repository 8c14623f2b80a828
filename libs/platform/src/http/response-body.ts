import { Readable } from 'node:stream';
import { constants, createGzip, gzipSync } from 'node:zlib';
import { transformed } from '#events';
import type { FastifyReply } from 'fastify';
import Negotiator from 'negotiator';

/** So much is held back, so that a failure this early still gets its status. */
const HELD_BACK_BYTES = 256 * 1024;
const MIN_COMPRESSED_BYTES = 8 * 1024;
const GZIP = { level: constants.Z_BEST_SPEED };

export type Chunks = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

/**
 * What a handler returns to send chunks as fast as the client takes them, compressed where it accepts that.
 * A failure after the first byte breaks the connection, so a cut body never looks whole.
 * @param onEnd Runs once, however the sending ends.
 */
export async function responseBody(
  reply: FastifyReply,
  source: Chunks,
  onEnd?: () => void,
): Promise<Buffer | Readable> {
  const chunks = (async function* (): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of source) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    } finally {
      onEnd?.();
    }
  })();
  const head: Uint8Array[] = [];
  let [size, isWhole] = [0, false];
  while (!isWhole && size < HELD_BACK_BYTES) {
    const next = await chunks.next();
    if (next.done) isWhole = true;
    else size += head[head.push(next.value) - 1].length;
  }
  const isGzipped =
    size >= MIN_COMPRESSED_BYTES &&
    new Negotiator(reply.request.raw).encoding(['gzip', 'identity']) === 'gzip';
  addVary(reply, 'Accept, Accept-Encoding');
  if (isGzipped) reply.header('Content-Encoding', 'gzip');
  if (isWhole) return isGzipped ? gzipSync(Buffer.concat(head), GZIP) : Buffer.concat(head);

  const abandon = (): void => void chunks.return(undefined).catch(() => undefined);
  if (reply.raw.closed) abandon();
  reply.raw.once('close', abandon);
  const whole = (async function* (): AsyncGenerator<Uint8Array> {
    yield Buffer.concat(head.splice(0));
    yield* chunks;
  })();
  return Readable.from(isGzipped ? transformed(whole, createGzip(GZIP)) : whole, { objectMode: false });
}

/** Notes that the response depends on these headers of the request, which have commas between them. */
export function addVary(reply: FastifyReply, names: string): void {
  const all = [reply.getHeader('Vary') ?? [], names].flat().flatMap((list) => String(list).split(', '));
  reply.header('Vary', [...new Set(all)].join(', '));
}
