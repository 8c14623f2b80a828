import { RetentionPolicy, StorageType, type StreamConfig } from '@nats-io/jetstream';
import { isStreamMissing, persist } from './bus-errors.js';
import type { Bus } from './bus.js';
import { Message } from './message.js';
import { Metadata } from './names.js';
import { FORMAT_VERSION, requireKnownFormat } from './state/index.js';

/** A stream by name. With an id, one that was deleted and made again counts as gone. */
export interface StreamIdentity {
  readonly name: string;
  readonly id?: string;
}

export class StreamGoneError extends Error {
  override readonly name = 'StreamGoneError';

  constructor(stream: string) {
    super(`The stream ${stream} was deleted.`);
  }
}

export interface StreamBounds {
  /** The first sequence that the stream still holds; one past `last` when it is empty. */
  readonly first: number;
  readonly last: number;
}

export function streamMetadata(id: string): Record<string, string> {
  return { [Metadata.id]: id, [Metadata.format]: String(FORMAT_VERSION) };
}

/** Creates a durable stream, unless there is one of that name. */
export async function ensureStream(
  bus: Bus,
  config: Partial<StreamConfig> & { name: string },
): Promise<void> {
  await persist(async () => {
    try {
      await bus.manager.streams.info(config.name);
    } catch (error) {
      if (!isStreamMissing(error)) throw error;
      const durable = {
        retention: RetentionPolicy.Limits,
        storage: StorageType.File,
        num_replicas: bus.replicas,
      };
      await bus.manager.streams.add({ ...durable, ...config });
    }
  });
}

export async function deleteStream(bus: Bus, stream: StreamIdentity): Promise<void> {
  try {
    await streamBounds(bus, stream);
    await persist(() => bus.manager.streams.delete(stream.name));
  } catch (error) {
    if (!isStreamMissing(error) && !(error instanceof StreamGoneError)) throw error;
  }
}

/** Asks the stream's leader, so the bounds include every message that was acknowledged before the call. */
export async function streamBounds(
  bus: Bus,
  stream: StreamIdentity,
  signal?: AbortSignal,
): Promise<StreamBounds> {
  try {
    const { config, state } = await persist(() => bus.streamInfo(stream.name), { signal });
    if (stream.id !== undefined && config.metadata?.[Metadata.id] !== stream.id)
      throw new StreamGoneError(stream.name);
    requireKnownFormat(`The stream ${stream.name}`, Number(config.metadata?.[Metadata.format] ?? 0));
    return {
      first: state.messages === 0 ? state.last_seq + 1 : state.first_seq,
      last: state.last_seq,
    };
  } catch (error) {
    throw isStreamMissing(error) ? new StreamGoneError(stream.name) : error;
  }
}

/** The subjects on which a stream holds messages. */
export async function streamSubjects(bus: Bus, name: string, filter: string): Promise<string[]> {
  const { state } = await bus.manager.streams.info(name, { subjects_filter: filter });
  return Object.keys(state.subjects ?? {});
}

export async function storedMessage(bus: Bus, name: string, sequence: number): Promise<Message | undefined> {
  const stored = await persist(() => bus.manager.streams.getMessage(name, { seq: sequence }));
  return stored ? new Message(stored, () => stored.header, stored.seq, stored.time.getTime()) : undefined;
}

/** The first sequence in bounds whose message passes a test that all later ones pass too; else one past the last. */
export async function searchStream(
  bus: Bus,
  name: string,
  { first, last }: StreamBounds,
  passes: (message: Message) => boolean,
): Promise<number> {
  let [low, high] = [first, last + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const stored = await storedMessage(bus, name, middle);
    if (stored && passes(stored)) high = middle;
    else low = middle + 1;
  }
  return low;
}
