// Finds out what state a stream is in, including those in which it answers no ordinary request.
import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { AckPolicy, DeliverPolicy, type StreamInfo } from '@nats-io/jetstream';
import { isTransient, LeaderlessError } from '../connection/bus-errors.js';
import type { Bus } from '../connection/bus.js';
import { Metadata } from '../connection/names.js';
import { boundsOf, StreamGoneError, streamInfo, type StreamBounds, type StreamIdentity } from './streams.js';

/** `foreign` has the name but not the id. `stopped` is replicated, and will never have a leader again. */
export interface StreamCondition extends StreamBounds {
  readonly state: 'sound' | 'missing' | 'foreign' | 'stopped';
  /** How many messages between the bounds are gone. */
  readonly holes: number;
}

const PATIENCE_MS = 30_000;
const ROUND_MS = 1000;
/** Longer than an election, which begins after nine seconds at the latest. */
const STOPPED_AFTER_MS = 12_000;
const PROBE_PAUSE_MS = 300;

/** Those that were found stopped, by name and time of creation, so that asking again is quick. */
const stoppedStreams = new Map<string, StreamCondition>();

function conditionOf(state: StreamCondition['state'], info: StreamInfo): StreamCondition {
  return { state, ...boundsOf(info), holes: info.state.num_deleted || 0 };
}

/** Throws where NATS can't say. */
export async function inspectStream(bus: Bus, { name, id }: StreamIdentity): Promise<StreamCondition> {
  for (const deadline = performance.now() + PATIENCE_MS; ;) {
    try {
      const info = await streamInfo(bus, { name }, { patienceMs: ROUND_MS });
      stoppedStreams.delete(`${name} ${info.created}`);
      return conditionOf(info.config.metadata?.[Metadata.id] === id ? 'sound' : 'foreign', info);
    } catch (error) {
      if (error instanceof StreamGoneError) return { state: 'missing', first: 1, last: 0, holes: 0 };
      const stopped = error instanceof LeaderlessError && (await ifStopped(bus, name).catch(() => undefined));
      if (stopped) return stopped;
      if (!isTransient(error) || performance.now() > deadline) throw error;
    }
  }
}

/**
 * A stream has stopped if most of its servers are up, and yet elect no leader. Only one of them answers for such a
 * stream, but a new consumer lands on any that is up, and tells where the stream ends there.
 */
async function ifStopped(bus: Bus, name: string): Promise<StreamCondition | undefined> {
  const { streams, consumers } = bus.manager;
  const ends = new Map<string | undefined, number>();
  for (const deadline = performance.now() + STOPPED_AFTER_MS; ;) {
    await delay(PROBE_PAUSE_MS);
    const info = await streams.info(name);
    if (info.cluster?.leader) return undefined;
    const key = `${name} ${info.created}`;
    const known = stoppedStreams.get(key);
    if (known && known.last >= info.state.last_seq) return known;
    const probe = await consumers.add(name, {
      name: `corollary-${randomUUID()}`,
      ack_policy: AckPolicy.None,
      deliver_policy: DeliverPolicy.New,
      mem_storage: true,
      num_replicas: 1,
    });
    await consumers.delete(name, probe.name);
    ends.set(probe.cluster?.leader, probe.delivered.stream_seq);
    if (performance.now() < deadline) continue;
    if (ends.size * 2 <= info.config.num_replicas) return undefined;
    const condition = {
      ...conditionOf('stopped', info),
      last: Math.max(info.state.last_seq, ...ends.values()),
    };
    stoppedStreams.set(key, condition);
    return condition;
  }
}
