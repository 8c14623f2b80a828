import { randomUUID } from 'node:crypto';
import { pipeline, Readable, type Transform } from 'node:stream';
import { CorollaryError, type ByteSource } from '#rdf';
import type { Bus } from '../connection/bus.js';
import type { HeaderValues, Message } from '../connection/message.js';
import { Header } from '../connection/names.js';
import { ObjectBucket } from './object-bucket.js';

/** Room kept in a message for its headers. */
export const MAX_HEADER_BYTES = 32 * 1024;

/** What a message carries: the body itself, or the header that names it in the Object Store. */
export interface PackedBody {
  readonly data: Uint8Array;
  readonly headers: HeaderValues;
}

/** Streams a body that does not fit one message into the bucket. */
export async function packBody(
  bus: Bus,
  bucket: string,
  source: ByteSource,
  newName: () => string = randomUUID,
): Promise<PackedBody> {
  const rest = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const head: Uint8Array[] = [];
  for (let size = 0; size <= bus.maxPayload - MAX_HEADER_BYTES;) {
    const next = await rest.next();
    if (next.done) return { data: head.length === 1 ? head[0] : Buffer.concat(head), headers: {} };
    head.push(next.value);
    size += next.value.length;
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield* head.splice(0);
    for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
  }
  const name = newName();
  await new ObjectBucket(bus, bucket).put(name, whole());
  return { data: new Uint8Array(), headers: { [Header.body]: `${bucket}/${name}` } };
}

/** The object that holds a message's body, if any. It must be in one of the buckets that the sender may use. */
export function bodyObject(
  bus: Bus,
  reference: string | undefined,
  buckets: readonly string[],
): { bucket: ObjectBucket; name: string } | undefined {
  if (reference === undefined) return undefined;
  const bucket = buckets.find(
    (allowed) => reference.startsWith(`${allowed}/`) && reference !== `${allowed}/`,
  );
  if (bucket === undefined) {
    const message = `${Header.body} must name an object as ${buckets[0]}/<object>, not ${JSON.stringify(reference)}.`;
    throw new CorollaryError('forbidden', 'foreign-bucket', message);
  }
  return { bucket: new ObjectBucket(bus, bucket), name: reference.slice(bucket.length + 1) };
}

export function unpackBody(bus: Bus, message: Message, buckets: readonly string[]): ByteSource {
  const object = bodyObject(bus, message.header(Header.body), buckets);
  return object ? object.bucket.read(object.name) : [message.data];
}

export async function collectChunks(source: ByteSource): Promise<Uint8Array[]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source) chunks.push(chunk);
  return chunks;
}

export async function collectText(source: ByteSource): Promise<string> {
  return Buffer.concat(await collectChunks(source)).toString();
}

/** A failure on either side ends the other, and comes out of the iteration. */
export function transformed(source: ByteSource, transform: Transform): AsyncIterable<Uint8Array> {
  return pipeline(Readable.from(source, { objectMode: false }), transform, () => undefined);
}
