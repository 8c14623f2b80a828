/**
 * A bucket of the Object Store. Objects go in and come out as streams, with a chunk or two in memory.
 *
 * It works on the bucket's stream itself. The library's list can end early without an error, its reader waits for ever
 * on a missing chunk, its writer purges the chunks of an object whose acknowledgement was lost, and it can't name an
 * object outside Latin-1. Here a list is whole or an error, and "does not exist" comes from a confirmed leader.
 */
import { createHash, randomUUID } from 'node:crypto';
import { DiscardPolicy } from '@nats-io/jetstream';
import { CorollaryError, type ByteSource } from '#rdf';
import { isStreamMissing, isUnanswered, persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { toNatsHeaders, type HeaderValues, type Message } from '../connection/message.js';
import { Bucket, Header } from '../connection/names.js';
import { directNext, type DirectMessage } from './direct-get.js';
import {
  digestBytes,
  digestText,
  MAX_NAME_BYTES,
  nameOfToken,
  nameTokens,
  parseRecord,
  type ObjectRecord,
} from './object-record.js';
import { ensureStream, lastMessage, lastMessages, nextMessage, streamSubjects } from './streams.js';

const CHUNK_BYTES = 512 * 1024;
const CHUNK_HEADER_BYTES = 512;

export interface StoredObject {
  readonly name: string;
  /** When the bucket took it, in milliseconds since 1970. */
  readonly time: number;
  /** Names its chunks. For an object of ours, it begins with the name. */
  readonly chunksId: string | undefined;
  readonly metadata: Readonly<Record<string, string>>;
  readonly description: Pick<Message, 'subject' | 'sequence'>;
}

export class UnreadableObjectError extends CorollaryError {
  constructor(readonly reason: string) {
    super('invalid', 'unreadable-object', `${reason} Put it whole before sending the message that names it.`);
  }
}

export class ObjectBucket {
  readonly stream: string;

  constructor(
    private readonly bus: Bus,
    readonly name: string,
  ) {
    this.stream = `OBJ_${name}`;
  }

  /** Returns the id in the metadata of the bucket that there is. */
  create(metadata?: Record<string, string>): Promise<string | undefined> {
    return ensureStream(this.bus, {
      name: this.stream,
      subjects: [this.chunkSubject('>'), this.recordSubject('>')],
      discard: DiscardPolicy.New,
      allow_direct: true,
      allow_rollup_hdrs: true,
      metadata,
    });
  }

  /** The object exists only once all of it is stored. */
  async put(name: string, source: ByteSource, metadata?: Record<string, string>): Promise<void> {
    const nuid = `${name.replace(/[^\w-]/g, '_')}-${randomUUID().slice(-12)}`;
    const chunkBytes = Math.min(CHUNK_BYTES, this.bus.maxPayload - CHUNK_HEADER_BYTES);
    const hash = createHash('sha256');
    let [chunks, size] = [0, 0];
    try {
      for await (const chunk of rechunked(source, chunkBytes)) {
        hash.update(chunk);
        size += chunk.length;
        await this.publish(this.chunkSubject(nuid), chunk, { [Header.messageId]: `${nuid}-${++chunks}` });
      }
    } catch (error) {
      // What stays behind goes with a later clean-up.
      if (chunks > 0) await this.purge(this.chunkSubject(nuid)).catch(() => undefined);
      throw error;
    }
    const [digest, mtime] = [digestText(hash.digest()), new Date().toISOString()];
    const options = { max_chunk_size: chunkBytes };
    const record = { bucket: this.name, name, nuid, size, chunks, digest, mtime, options, metadata };
    await this.publish(this.recordSubject(nameTokens(name)[0]), Buffer.from(JSON.stringify(record)), {
      [Header.messageId]: nuid,
      'Nats-Rollup': 'sub',
    });
  }

  async find(name: string): Promise<StoredObject | undefined> {
    const message = await this.description(name);
    return message && this.describe(message);
  }

  /** What its description says. Reading never gives more. */
  async sizeOf(name: string): Promise<number> {
    return (await this.record(name)).size;
  }

  /** Throws `UnreadableObjectError`, at the latest after the last chunk, if the bytes are not those that were put. */
  async *read(name: string): AsyncGenerator<Uint8Array> {
    const record = await this.record(name);
    const hash = createHash('sha256');
    let next: Promise<DirectMessage | undefined> | undefined;
    for (let left = record.chunks - 1, size = 0; left >= 0; left--) {
      const chunk = await (next ?? this.nextChunk(record.nuid, 0));
      if (!chunk) throw this.unreadable(name, 'lacks a chunk');
      if ((size += chunk.data.length) > record.size) throw this.unreadable(name, 'is larger than it says');
      // The next one travels while this one is used. A reader that stops early never sees it fail.
      if (left > 0) (next = this.nextChunk(record.nuid, chunk.sequence)).catch(() => undefined);
      hash.update(chunk.data);
      yield chunk.data;
    }
    if (!hash.digest().equals(digestBytes(record)))
      throw this.unreadable(name, 'does not match its checksum');
  }

  /** Reads all of it. */
  async isIntact(name: string): Promise<boolean> {
    try {
      const chunks = this.read(name);
      while (!(await chunks.next()).done);
      return true;
    } catch (error) {
      if (error instanceof UnreadableObjectError) return false;
      throw error;
    }
  }

  /** Whether it has all its chunks, without reading them. */
  async isWhole(name: string): Promise<boolean> {
    const record = parseRecord((await this.description(name))?.text ?? '');
    if ('flaw' in record) return false;
    const subject = this.chunkSubject(record.nuid);
    const { state } = await persist(() => this.bus.leaders.info(this.stream, subject));
    return (state.subjects?.[subject] ?? 0) >= record.chunks;
  }

  /** Also the objects that don't read. */
  async list(): Promise<StoredObject[]> {
    const messages = await lastMessages(this.bus, this.stream, this.recordSubject('>'));
    return messages.map((message) => this.describe(message));
  }

  /** Costs one request, however many objects there are. */
  async names(): Promise<string[]> {
    const subjects = await streamSubjects(this.bus, this.stream, this.recordSubject('>'));
    return subjects.map((subject) => this.nameOf(subject));
  }

  /** Leaves no tombstone, so a bucket does not grow with the objects that it once held. */
  async remove(name: string): Promise<void> {
    const object = await this.find(name);
    if (!object) return;
    await this.forget(object);
    if (object.chunksId !== undefined) await this.removeChunks(object.chunksId);
  }

  /** Leaves its chunks, and a later object of the same name. */
  async forget({ description: { subject, sequence } }: StoredObject): Promise<void> {
    // To a purge, these would be wildcards.
    if (/[*>]/.test(subject))
      await persist(() => this.bus.manager.streams.deleteMessage(this.stream, sequence, false));
    else await this.purge(subject, sequence + 1);
  }

  async chunksIds(): Promise<string[]> {
    const subjects = await streamSubjects(this.bus, this.stream, this.chunkSubject('>'));
    return subjects
      .map((subject) => subject.slice(this.chunkSubject('').length))
      .filter((id) => !/[*>]/.test(id));
  }

  /** When the last of these chunks was stored, in milliseconds since 1970. */
  async chunksTime(id: string): Promise<number | undefined> {
    return (await lastMessage(this.bus, this.stream, this.chunkSubject(id)))?.time;
  }

  removeChunks(id: string): Promise<void> {
    return this.purge(this.chunkSubject(id));
  }

  private async description(name: string): Promise<Message | undefined> {
    if (Buffer.byteLength(name) > MAX_NAME_BYTES) return undefined;
    for (const token of nameTokens(name)) {
      const message = await lastMessage(this.bus, this.stream, this.recordSubject(token));
      if (message) return message;
    }
    return undefined;
  }

  private async record(name: string): Promise<ObjectRecord> {
    const message = await this.description(name).catch((error: unknown) => {
      throw isStreamMissing(error) ? this.unreadable(name, 'is gone with its bucket') : error;
    });
    const record = message ? parseRecord(message.text) : { flaw: 'does not exist' };
    if ('flaw' in record) throw this.unreadable(name, record.flaw);
    return record;
  }

  private describe({ subject, sequence, time, text }: Message): StoredObject {
    const record = parseRecord(text);
    const metadata = ('metadata' in record && record.metadata) || {};
    return {
      name: this.nameOf(subject),
      time,
      chunksId: record.nuid,
      metadata,
      description: { subject, sequence },
    };
  }

  private async nextChunk(nuid: string, after: number): Promise<DirectMessage | undefined> {
    const { bus, stream } = this;
    const subject = this.chunkSubject(nuid);
    const isUpload = this.name.startsWith(Bucket.uploads(''));
    return (
      (await directNext(bus, stream, subject, after, isUpload)) ??
      nextMessage(bus, stream, after + 1, subject)
    );
  }

  /** The id makes it safe to repeat. Nobody answers for a missing bucket, just as during an outage. */
  private async publish(subject: string, data: Uint8Array, values: HeaderValues): Promise<void> {
    const { jetstream, manager } = this.bus;
    await persist(() =>
      jetstream.publish(subject, data, { headers: toNatsHeaders(values) }).catch(async (error: unknown) => {
        if (isUnanswered(error)) await manager.streams.info(this.stream);
        throw error;
      }),
    );
  }

  private async purge(filter: string, before?: number): Promise<void> {
    await persist(() => this.bus.manager.streams.purge(this.stream, { filter, seq: before }));
  }

  private chunkSubject(nuid: string): string {
    return `$O.${this.name}.C.${nuid}`;
  }

  private recordSubject(token: string): string {
    return `$O.${this.name}.M.${token}`;
  }

  private nameOf(subject: string): string {
    return nameOfToken(subject.slice(this.recordSubject('').length));
  }

  private unreadable(name: string, reason: string): UnreadableObjectError {
    return new UnreadableObjectError(`The object ${this.name}/${name.slice(0, MAX_NAME_BYTES)} ${reason}.`);
  }
}

async function* rechunked(source: ByteSource, size: number): AsyncGenerator<Uint8Array> {
  let [held, length]: [Uint8Array[], number] = [[], 0];
  for await (let piece of source) {
    while (length + piece.length >= size) {
      const head = piece.subarray(0, size - length);
      yield length === 0 ? head : Buffer.concat([...held, head]);
      [held, length, piece] = [[], 0, piece.subarray(head.length)];
    }
    held.push(piece);
    length += piece.length;
  }
  if (length > 0) yield Buffer.concat(held);
}
