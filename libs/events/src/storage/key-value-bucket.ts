import { Kvm, type KV } from '@nats-io/kv';
import { FORMAT_VERSION, requireKnownFormat } from '#dataset';
import { explainRefusal, isSequenceConflict, persist } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import type { Message } from '../connection/message.js';
import { follow } from './follow.js';
import { lastMessage, streamSubjects } from './streams.js';

/** A value with the revision that a conditional change must name. */
export interface Entry<T> {
  readonly value: T;
  readonly revision: number;
}

/** Small JSON entries in a NATS key-value bucket, each with its format version. A read sees every change that was acknowledged before it. */
export class KeyValueBucket {
  private constructor(
    private readonly bus: Bus,
    private readonly bucket: string,
    private readonly kv: KV,
  ) {}

  /** @param ttlMs How long an entry lasts after it was last put; for ever by default. */
  static async open(bus: Bus, bucket: string, ttlMs?: number): Promise<KeyValueBucket> {
    const options = { history: 1, replicas: bus.replicas, allow_direct: false, ttl: ttlMs };
    const create = (): Promise<KV> => new Kvm(bus.jetstream).create(bucket, options);
    const kv = await persist(create, { patienceMs: Infinity }).catch((error: unknown) => {
      throw explainRefusal(error, `to create the bucket ${bucket}`);
    });
    return new KeyValueBucket(bus, bucket, kv);
  }

  async get<T>(key: string): Promise<Entry<T> | undefined> {
    const message = await lastMessage(this.bus, this.stream, this.subject(key));
    const value = message && valueOf(key, message);
    return message && value !== undefined ? { value: value as T, revision: message.sequence } : undefined;
  }

  async put(key: string, value: object): Promise<void> {
    await this.kv.put(key, encode(value));
  }

  /** Puts the value only if the entry is at `revision`, or absent for none. Returns the new revision. */
  async swap(key: string, value: object, revision: number | undefined): Promise<number | undefined> {
    try {
      return await (revision === undefined
        ? this.kv.create(key, encode(value))
        : this.kv.update(key, encode(value), revision));
    } catch (error) {
      if (isSequenceConflict(error)) return undefined;
      throw error;
    }
  }

  /** With a revision, removes the entry only if it is still at that one. Watchers hear of it. */
  async remove(key: string, revision?: number): Promise<void> {
    try {
      await persist(() => this.kv.delete(key, { previousSeq: revision }));
    } catch (error) {
      if (!isSequenceConflict(error)) throw error;
    }
  }

  /** Removes every entry that matches, without a trace and without telling watchers. */
  async erase(pattern: string): Promise<void> {
    await persist(() => this.bus.manager.streams.purge(this.stream, { filter: this.subject(pattern) }));
  }

  /** The keys that match, some of which may be of removed entries. */
  async keys(pattern: string): Promise<string[]> {
    const subjects = await streamSubjects(this.bus, this.stream, this.subject(pattern));
    return subjects.map((subject) => subject.slice(this.subject('').length));
  }

  /** Every entry, then every change. `read` gives nothing for a removal, and throws for a newer format. */
  async *watch(signal: AbortSignal): AsyncGenerator<{ key: string; revision: number; read(): unknown }> {
    for await (const message of follow(this.bus, {
      stream: { name: this.stream },
      after: 0,
      allowGaps: true,
      signal,
    })) {
      const key = message.subject.slice(this.subject('').length);
      yield { key, revision: message.sequence, read: () => valueOf(key, message) };
    }
  }

  get stream(): string {
    return `KV_${this.bucket}`;
  }

  private subject(key: string): string {
    return `$KV.${this.bucket}.${key}`;
  }
}

function encode(value: object): string {
  return JSON.stringify({ format: FORMAT_VERSION, ...value });
}

/** Nothing for the marker of a removal. */
function valueOf(key: string, message: Message): unknown {
  if (message.header('KV-Operation') ?? message.header('Nats-Marker-Reason')) return undefined;
  const { format, ...value } = JSON.parse(message.text) as { format: number };
  requireKnownFormat(`The entry ${key}`, format);
  return value;
}
