import {
  RetentionPolicy,
  StorageType,
  type MsgRequest,
  type StreamConfig,
  type StreamInfo,
} from '@nats-io/jetstream';
import { FORMAT_VERSION, requireKnownFormat } from '#dataset';
import { isStreamMissing, persist, type Patience } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { Message } from '../connection/message.js';
import { Metadata } from '../connection/names.js';

/** The most that the server lists in one reply. */
const SUBJECTS_A_PAGE = 100_000;
const REQUESTS_AT_ONCE = 16;

/** A stream by name. With an id, one that was deleted and made again counts as gone. */
export interface StreamIdentity {
  readonly name: string;
  readonly id?: string;
}

export class StreamGoneError extends Error {
  override readonly name = 'StreamGoneError';

  constructor(readonly stream: string) {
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

/** Creates a durable stream, unless there is one of that name. Returns the id of the one that there is. */
export function ensureStream(
  bus: Bus,
  config: Partial<StreamConfig> & { name: string },
): Promise<string | undefined> {
  const { streams } = bus.manager;
  const durable = {
    retention: RetentionPolicy.Limits,
    storage: StorageType.File,
    num_replicas: bus.replicas,
  };
  return persist(async () => {
    const info = await streams.info(config.name).catch((error: unknown) => {
      if (isStreamMissing(error)) return streams.add({ ...durable, ...config });
      throw error;
    });
    return info.config.metadata?.[Metadata.id];
  });
}

/** Leaves alone a stream with another id. It needs no leader, so it also deletes a stream that has stopped. */
export async function deleteStream(bus: Bus, { name, id }: StreamIdentity): Promise<void> {
  const { streams } = bus.manager;
  try {
    const { metadata = {} } = (await persist(() => streams.info(name))).config;
    if (id !== undefined && metadata[Metadata.id] !== id) return;
    await persist(() => streams.delete(name));
  } catch (error) {
    if (!isStreamMissing(error)) throw error;
  }
}

export function boundsOf({ state }: StreamInfo): StreamBounds {
  return { first: state.messages === 0 ? state.last_seq + 1 : state.first_seq, last: state.last_seq };
}

/** Includes every message that was acknowledged before the call. */
export async function streamInfo(bus: Bus, stream: StreamIdentity, patience?: Patience): Promise<StreamInfo> {
  try {
    const info = await persist(() => bus.leaders.info(stream.name), patience);
    const { metadata } = info.config;
    if (stream.id !== undefined && metadata?.[Metadata.id] !== stream.id)
      throw new StreamGoneError(stream.name);
    requireKnownFormat(`The stream ${stream.name}`, Number(metadata?.[Metadata.format] ?? 0));
    return info;
  } catch (error) {
    throw isStreamMissing(error) ? new StreamGoneError(stream.name) : error;
  }
}

export async function streamBounds(
  bus: Bus,
  stream: StreamIdentity,
  signal?: AbortSignal,
): Promise<StreamBounds> {
  return boundsOf(await streamInfo(bus, stream, { signal }));
}

/** All the subjects on which a stream holds messages: a list that is whole, or an error. */
export function streamSubjects(bus: Bus, name: string, filter: string): Promise<string[]> {
  return persist(async () => {
    const before = await bus.leaders.info(name, filter);
    const subjects = Object.keys(before.state.subjects ?? {});
    if (subjects.length < SUBJECTS_A_PAGE) return subjects;
    // A subject that goes between two pages shifts the rest, which can hide another. The next listing has that one.
    const again = await bus.leaders.info(name, filter);
    return [...new Set([...subjects, ...Object.keys(again.state.subjects ?? {})])];
  });
}

/** Once this resolves, no deposed leader answers for the stream. Says whether there could have been one. */
async function confirmLeader(bus: Bus, name: string): Promise<boolean> {
  if (bus.leaders.isReplicated(name)) await persist(() => bus.leaders.info(name));
  return bus.leaders.isReplicated(name);
}

async function fetchMessage(bus: Bus, name: string, request: MsgRequest): Promise<Message | undefined> {
  const stored = await persist(() => bus.manager.streams.getMessage(name, request));
  if (!stored) return undefined;
  const [, seconds, fraction = '', zone] = /^([^.Z+]+)(?:\.(\d+))?(.*)$/.exec(stored.timestamp) ?? [];
  const stamp = Date.parse(seconds + zone) * 1000 + Number(fraction.padEnd(6, '0').slice(0, 6));
  return new Message(stored, () => stored.header, stored.seq, stamp);
}

/** A stored message never changes, so any server may give it. Only a confirmed leader may say that there is none. */
async function provenMessage(
  bus: Bus,
  name: string,
  request: { seq: number; next_by_subj?: string },
): Promise<Message | undefined> {
  const message = await fetchMessage(bus, name, request);
  if (message?.sequence === request.seq || !(await confirmLeader(bus, name))) return message;
  return fetchMessage(bus, name, request);
}

export function storedMessage(bus: Bus, name: string, sequence: number): Promise<Message | undefined> {
  return provenMessage(bus, name, { seq: sequence });
}

/** The first message from a sequence on. */
export function nextMessage(
  bus: Bus,
  name: string,
  from: number,
  subject = '>',
): Promise<Message | undefined> {
  return provenMessage(bus, name, { seq: from, next_by_subj: subject });
}

/** The last message of a subject, as of the call or later. */
export async function lastMessage(bus: Bus, name: string, subject: string): Promise<Message | undefined> {
  await confirmLeader(bus, name);
  return fetchMessage(bus, name, { last_by_subj: subject });
}

/** The last message of each subject that matches. One is left out only if it is shown to have gone meanwhile. */
export async function lastMessages(bus: Bus, name: string, filter: string): Promise<Message[]> {
  const subjects = await streamSubjects(bus, name, filter);
  const messages: Message[] = [];
  for (let start = 0; start < subjects.length; start += REQUESTS_AT_ONCE) {
    const fetched = subjects.slice(start, start + REQUESTS_AT_ONCE).map(async (subject) => {
      const message = await fetchMessage(bus, name, { last_by_subj: subject });
      return message ?? lastMessage(bus, name, subject);
    });
    messages.push(...(await Promise.all(fetched)).flatMap((message) => message ?? []));
  }
  return messages;
}

/** The first sequence in bounds from which every message passes a test, given that it holds of all after one that does. */
export async function searchStream(
  bus: Bus,
  name: string,
  { first, last }: StreamBounds,
  passes: (message: Message) => boolean,
): Promise<number> {
  let [low, high] = [first, last + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const stored = await nextMessage(bus, name, middle);
    if (!stored || stored.sequence >= high || passes(stored)) high = middle;
    else low = stored.sequence + 1;
  }
  return low;
}
