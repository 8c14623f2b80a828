import { Logger } from '@nestjs/common';
import {
  FORMAT_VERSION,
  isExpected,
  NewerFormatError,
  problemOf,
  type Problem,
  type WriteChannel,
} from '#dataset';
import {
  bodyObject,
  Bucket,
  bucketsOf,
  DamageError,
  Header,
  inspectStream,
  isBusError,
  readWriteHeaders,
  StreamGoneError,
  unpackBody,
  writeIdOf,
  type Message,
} from '#events';
import { bodyTooLarge } from '#platform';
import { CorollaryError } from '#rdf';
import type { LeaderContext } from '../leadership/leader-context.js';
import { detached } from '../thread/dataset-thread.js';
import type { WriteRequest } from '../worker/protocol.js';

const KNOWN_HEADERS = new Set(Object.values(Header).map((name) => name.toLowerCase()));

const logger = new Logger('leader');

/**
 * Turns a message into a request with its whole body, so that no transaction waits for the network.
 * Whatever is wrong with the message becomes the request's refusal; only a failure of NATS is thrown.
 */
export async function writeRequestOf(
  context: LeaderContext,
  message: Message,
  channel: WriteChannel,
  refusal?: Problem,
): Promise<WriteRequest> {
  const { contentType, options, ifRevision, warnings } = readWriteHeaders(message, channel);
  const body: Uint8Array[] = [];
  const request = {
    channel,
    contentType,
    options,
    ifRevision,
    warnings,
    unknownHeaders: unknownHeaders(message),
    writeId: writeIdOf(message),
    writeSequence: message.sequence,
    stamp: message.stamp,
    body,
  };
  if (refusal) return { ...request, refusal };
  // A dry run comes as a request from ingest, outside the write stream.
  const buckets = bucketsOf(context.dataset, message.sequence === 0 ? 'admin' : channel);
  try {
    await checkEnvelope(context, message, buckets);
    for await (const chunk of unpackBody(context.bus, message, buckets)) body.push(detached(chunk));
    return request;
  } catch (error) {
    if (isBusError(error) || error instanceof StreamGoneError) throw error;
    if (!isExpected(error)) logger.error(error);
    return { ...request, body: [], refusal: problemOf(error) };
  }
}

async function checkEnvelope(
  { bus, config, dataset }: LeaderContext,
  message: Message,
  buckets: readonly string[],
): Promise<void> {
  if (message.hasBrokenHeaders) {
    throw new CorollaryError(
      'invalid',
      'invalid-headers',
      "The message's headers are malformed. Use printable ASCII in their names.",
    );
  }
  // Any publisher can claim a format, so a newer one is rejected rather than waited for.
  const format = Number(message.header(Header.format) ?? FORMAT_VERSION);
  if (format > FORMAT_VERSION) throw new NewerFormatError('The write', format);
  if ((message.header(Header.datasetId) ?? dataset.id) !== dataset.id) {
    throw new CorollaryError(
      'not-found',
      'unknown-dataset',
      'The write was meant for an earlier dataset of this name, which was deleted.',
    );
  }
  const object = bodyObject(bus, message.header(Header.body), buckets);
  if (!object) return;
  const { stream, name } = object.bucket;
  // Any publisher can stop that bucket, and the writes that don't need it must not wait for it.
  if (
    name === Bucket.uploads(dataset.name) &&
    (await inspectStream(bus, { name: stream })).state === 'stopped'
  )
    throw new DamageError(dataset, `The body can't be read, since the stream ${stream} has stopped.`);
  if ((await object.bucket.sizeOf(object.name)) > config.maxBodySize)
    throw bodyTooLarge(config, 'maxBodySize');
}

/** Headers that look meant for us, but that we don't know, such as a misspelt one. The receipt warns of them. */
function unknownHeaders({ headerNames }: Message): string[] | undefined {
  let unknown: string[] | undefined;
  for (const name of headerNames)
    if ((name.startsWith('corollary') || name === 'idempotency-key') && !KNOWN_HEADERS.has(name))
      (unknown ??= []).push(name);
  return unknown;
}
