import { createHash, randomUUID } from 'node:crypto';
import { CorollaryError, type ByteSource } from '#rdf';
import { context, SpanKind } from '@opentelemetry/api';
import { bodyObject, MAX_HEADER_BYTES, packBody, unpackBody } from './bodies.js';
import { persist } from './bus-errors.js';
import type { Bus } from './bus.js';
import type { Dataset } from './dataset.js';
import { toNatsHeaders, type HeaderValues, type Message } from './message.js';
import { Bucket, Header, Stream, Subject } from './names.js';
import { FORMAT_VERSION, type WriteChannel, type WriteHeaders } from './state/index.js';
import { storedMessage } from './streams.js';
import { inSpan, messagingAttributes, traceHeaders } from './tracing.js';

export interface Write extends WriteHeaders {
  /** The idempotency key. One is made up where there is none. */
  readonly id?: string;
  /** The trace headers that the write came with. */
  readonly trace?: HeaderValues;
  readonly body: ByteSource;
}

export const MAX_WRITE_ID_LENGTH = 256;

/** Admin writes keep their bodies where a publisher can't change them. */
export function bucketsOf(dataset: Dataset, channel: WriteChannel): string[] {
  const uploads = Bucket.uploads(dataset.name);
  return channel === 'admin' ? [Bucket.objects(dataset.name), uploads] : [uploads];
}

export function writeHeaderValues(dataset: Dataset, write: Omit<Write, 'body'>): HeaderValues {
  const values = {
    [Header.format]: String(FORMAT_VERSION),
    [Header.datasetId]: dataset.id,
    [Header.contentType]: write.contentType,
    [Header.options]: write.options || undefined,
    [Header.ifRevision]: write.ifRevision,
    [Header.warnings]: write.warnings,
    ...traceHeaders(context.active(), write.trace),
  };
  if (Buffer.byteLength(Object.values(values).join()) > MAX_HEADER_BYTES / 2) {
    const message = `The options of a write may take up ${MAX_HEADER_BYTES / 2} bytes. Name fewer graphs, or use USING.`;
    throw new CorollaryError('too-large', 'options-too-large', message);
  }
  return values;
}

export function readWriteHeaders(message: Message, channel: WriteChannel): WriteHeaders {
  return {
    channel,
    contentType: message.header(Header.contentType),
    options: message.header(Header.options),
    ifRevision: message.header(Header.ifRevision),
    warnings: message.header(Header.warnings),
  };
}

export function channelOf({ subject }: Message): WriteChannel {
  return subject.startsWith(Subject.admin('')) ? 'admin' : 'write';
}

/** Makes a write durable, and returns its place in the write stream: for a repeat, the first one's place. */
export function publishWrite(bus: Bus, dataset: Dataset, write: Write): Promise<number> {
  const [subject, id] = [Subject[write.channel](dataset.name), write.id ?? randomUUID()];
  const options = { kind: SpanKind.PRODUCER, attributes: messagingAttributes('send', subject, id) };
  return inSpan(`send ${subject}`, () => publish(bus, dataset, write, subject, id), options);
}

async function publish(
  bus: Bus,
  dataset: Dataset,
  write: Write,
  subject: string,
  id: string,
): Promise<number> {
  const values = writeHeaderValues(dataset, write);
  const buckets = bucketsOf(dataset, write.channel);
  const packed = await packBody(bus, buckets[0], write.body);
  const headers = toNatsHeaders(values, packed.headers, { [Header.messageId]: id });
  const { seq, duplicate } = await persist(() => bus.publish(subject, packed.data, headers));
  if (!duplicate || write.id === undefined) return seq;

  const first = await storedMessage(bus, Stream.writes(dataset.name), seq);
  const reference = packed.headers[Header.body];
  // Our own publish counts as a duplicate where its first acknowledgement was lost.
  if (!first || (reference !== undefined && first.header(Header.body) === reference)) return seq;
  const object = bodyObject(bus, reference, buckets);
  const channel = channelOf(first);
  const [earlier, repeat] = await Promise.all([
    fingerprint(readWriteHeaders(first, channel), unpackBody(bus, first, bucketsOf(dataset, channel))),
    fingerprint(write, object ? object.bucket.read(object.name) : [packed.data]),
  ]);
  await object?.bucket.remove(object.name);
  if (earlier === repeat) return seq;
  const message = `The key ${JSON.stringify(write.id)} was already used for another write. Give each write a key of its own.`;
  throw new CorollaryError('refused', 'idempotency-key-reused', message);
}

async function fingerprint({ channel, options }: WriteHeaders, body: ByteSource): Promise<string> {
  const hash = createHash('sha256').update(`${channel} ${options ?? ''}\n`);
  for await (const chunk of body) hash.update(chunk);
  return hash.digest('hex');
}
