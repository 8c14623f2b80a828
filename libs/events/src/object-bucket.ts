import { createHash } from 'node:crypto';
import { CorollaryError, type ByteSource } from '#rdf';
import type { StoredMsg } from '@nats-io/jetstream';
import { Objm, type ObjectInfo, type ObjectStore } from '@nats-io/obj';
import { persist } from './bus-errors.js';
import type { Bus } from './bus.js';
import { streamSubjects } from './streams.js';

const CHUNK_BYTES = 512 * 1024;

export interface StoredObject {
  readonly name: string;
  readonly size: number;
  readonly time: Date;
}

/** A bucket of the Object Store. Objects go in and come out as streams, with a chunk or two in memory. */
export class ObjectBucket {
  readonly stream: string;

  constructor(
    private readonly bus: Bus,
    readonly name: string,
  ) {
    this.stream = `OBJ_${name}`;
  }

  async create(metadata?: Record<string, string>): Promise<void> {
    await persist(() =>
      new Objm(this.bus.jetstream).create(this.name, { replicas: this.bus.replicas, metadata }),
    );
  }

  /** The object exists only once all of it is stored. Returns its size. */
  async put(name: string, source: ByteSource): Promise<number> {
    const chunks = (async function* (): AsyncGenerator<Uint8Array> {
      yield* source;
    })();
    const readable = new ReadableStream<Uint8Array>({
      async pull(controller): Promise<void> {
        const next = await chunks.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
    });
    const options = { max_chunk_size: Math.min(CHUNK_BYTES, this.bus.maxPayload) };
    return (await (await this.open()).put({ name, options }, readable)).size;
  }

  async find(name: string): Promise<StoredObject | undefined> {
    const info = await this.info(name);
    return info && describe(info);
  }

  /**
   * Throws after the last chunk if the bytes are not those that were put. Chunks are fetched one by one,
   * since the library's reader has no back-pressure and waits for ever on a chunk that is missing.
   */
  async *read(name: string): AsyncGenerator<Uint8Array> {
    const info = await this.info(name);
    if (!info) throw this.unreadable(name, 'does not exist');
    const digest = createHash('sha256');
    let next: Promise<StoredMsg | null> | undefined;
    for (let left = info.chunks - 1; left >= 0; left--) {
      const chunk = await (next ?? this.nextChunk(info.nuid, 0));
      if (!chunk) throw this.unreadable(name, 'lacks a chunk');
      // The next one travels while this one is used. A reader that stops early never sees it fail.
      if (left > 0) (next = this.nextChunk(info.nuid, chunk.seq)).catch(() => undefined);
      digest.update(chunk.data);
      yield chunk.data;
    }
    const expected = Buffer.from(info.digest.replace('SHA-256=', ''), 'base64url');
    if (!digest.digest().equals(expected)) throw this.unreadable(name, 'does not match its checksum');
  }

  async list(): Promise<StoredObject[]> {
    return (await this.infos()).map(describe);
  }

  /** Leaves no tombstone, so a bucket does not grow with the objects that it once held. */
  async remove(name: string): Promise<void> {
    const info = await this.info(name);
    if (!info) return;
    const { streams } = this.bus.manager;
    await streams.purge(this.stream, { filter: this.chunkSubject(info.nuid) });
    const meta = await streams.getMessage(this.stream, { seq: info.revision });
    if (meta) await streams.purge(this.stream, { filter: meta.subject });
  }

  /** Removes what uploads that were broken off before `time` left behind. */
  async removeAbandonedChunks(time: Date): Promise<void> {
    const subjects = await streamSubjects(this.bus, this.stream, this.chunkSubject('>'));
    const owned = new Set((await this.infos()).map(({ nuid }) => this.chunkSubject(nuid)));
    const { streams } = this.bus.manager;
    for (const subject of subjects.filter((subject) => !owned.has(subject))) {
      const last = await streams.getMessage(this.stream, { last_by_subj: subject });
      if (last && last.time < time) await streams.purge(this.stream, { filter: subject });
    }
  }

  private open(): Promise<ObjectStore> {
    return persist(() => new Objm(this.bus.jetstream).open(this.name, false));
  }

  private async info(name: string): Promise<ObjectInfo | undefined> {
    const store = await this.open();
    const info = await persist(() => store.info(name));
    return info && !info.deleted ? info : undefined;
  }

  private async infos(): Promise<ObjectInfo[]> {
    return (await this.open()).list();
  }

  private chunkSubject(nuid: string): string {
    return `$O.${this.name}.C.${nuid}`;
  }

  /** A direct read saves the base64 of the leader's answer, but may reach a server that is behind. */
  private async nextChunk(nuid: string, after: number): Promise<StoredMsg | null> {
    const request = { seq: after + 1, next_by_subj: this.chunkSubject(nuid) };
    const { direct, streams } = this.bus.manager;
    const chunk = await direct.getMessage(this.stream, request).catch(() => null);
    return chunk ?? persist(() => streams.getMessage(this.stream, request));
  }

  private unreadable(name: string, reason: string): CorollaryError {
    const message = `The object ${this.name}/${name} ${reason}. Put it whole before sending the message that names it.`;
    return new CorollaryError('invalid', 'unreadable-object', message);
  }
}

function describe({ name, size, mtime }: ObjectInfo): StoredObject {
  return { name, size, time: new Date(mtime) };
}
