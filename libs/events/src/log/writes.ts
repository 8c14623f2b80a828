import { createHash, randomUUID } from 'node:crypto';
import { context, SpanKind } from '@opentelemetry/api';
import { FORMAT_VERSION, type WriteChannel, type WriteHeaders } from '#dataset';
import { CorollaryError, parseMediaType, RDF_PATCH_MEDIA_TYPE, type ByteSource } from '#rdf';
import type { Dataset } from '../catalog/dataset.js';
import { persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { toNatsHeaders, type HeaderValues, type Message } from '../connection/message.js';
import { Bucket, Header, Stream, Subject } from '../connection/names.js';
import { inSpan, messagingAttributes, traceHeaders } from '../connection/tracing.js';
import { bodyObject, MAX_HEADER_BYTES, packBody, unpackBody } from '../storage/bodies.js';
import { storedMessage } from '../storage/streams.js';

export interface Write extends WriteHeaders {
  /** The idempotency key. One is made up where there is none. */
  readonly id?: string;
  /** The trace headers that the write came with. */
  readonly trace?: HeaderValues;
  readonly body: ByteSource;
}

export interface PublishedWrite {
  /** Its place in the write stream: for a repeat, the first one's place. */
  readonly sequence: number;
  readonly id: string;
  readonly isRepeat: boolean;
}

export const MAX_WRITE_ID_LENGTH = 256;

/** An id as an outcome's header can hold it. The cut may split a character. */
export function shortWriteId(id: string): string {
  return id.length > MAX_WRITE_ID_LENGTH
    ? Buffer.from(id.slice(0, MAX_WRITE_ID_LENGTH)).toString().trim()
    : id.trim();
}

export function writeIdOf(write: Message): string {
  return shortWriteId(write.header(Header.messageId) ?? `write-${write.sequence}`);
}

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

/** Makes a write durable. */
export function publishWrite(bus: Bus, dataset: Dataset, write: Write): Promise<PublishedWrite> {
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
): Promise<PublishedWrite> {
  const values = writeHeaderValues(dataset, write);
  const buckets = bucketsOf(dataset, write.channel);
  const packed = await packBody(bus, buckets[0], write.body);
  const headers = toNatsHeaders(values, packed.headers, { [Header.messageId]: id });
  const { seq, duplicate } = await persist(() => bus.publish(subject, packed.data, headers));
  const published = { sequence: seq, id, isRepeat: duplicate };
  if (!duplicate || write.id === undefined) return published;

  const first = await storedMessage(bus, Stream.writes(dataset.name), seq);
  const reference = packed.headers[Header.body];
  // Our own publish counts as a duplicate where its first acknowledgement was lost.
  if (!first || (reference !== undefined && first.header(Header.body) === reference)) return published;
  const object = bodyObject(bus, reference, buckets);
  const channel = channelOf(first);
  const digests = await Promise.all([
    digestOf(unpackBody(bus, first, bucketsOf(dataset, channel))),
    digestOf(object ? object.bucket.read(object.name) : [packed.data]),
  ]);
  // One that is left behind goes with the next clean-up.
  await object?.bucket.remove(object.name).catch(() => undefined);
  const difference =
    digests[0] === digests[1] ? headerDifference(readWriteHeaders(first, channel), write) : 'body';
  if (difference === undefined) return published;
  const message = `The key ${JSON.stringify(write.id)} was already used for a write with another ${difference}. Give each write a key of its own.`;
  throw new CorollaryError('refused', 'idempotency-key-reused', message);
}

function headerDifference(first: WriteHeaders, repeat: WriteHeaders): string | undefined {
  const same = (left = '', right = ''): boolean => left.trim() === right.trim();
  if (first.channel !== repeat.channel || !same(first.options, repeat.options)) return 'target or option';
  if (!same(first.ifRevision, repeat.ifRevision)) return Header.ifRevision;
  const [one, other] = [first, repeat].map(({ contentType }) => typesMeant(contentType));
  return one.some((type) => other.includes(type)) ? undefined : Header.contentType;
}

/** A body without a type is a patch or a JSON change, in UTF-8. */
function typesMeant(contentType: string | undefined): string[] {
  if (contentType === undefined) return [RDF_PATCH_MEDIA_TYPE, 'application/json'].flatMap(typesMeant);
  const { type, parameters } = parseMediaType(contentType);
  return [`${type} ${(parameters.charset || 'utf-8').toLowerCase()}`];
}

async function digestOf(body: ByteSource): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of body) hash.update(chunk);
  return hash.digest('hex');
}
