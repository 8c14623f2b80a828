import type { StreamInfo } from '@nats-io/jetstream';
import { isTransient, LeaderlessError } from './bus-errors.js';
import type { Bus } from './bus.js';
import { Metadata } from './names.js';
import { boundsOf, StreamGoneError, streamInfo, type StreamBounds, type StreamIdentity } from './streams.js';

/** `foreign` has the name but not the id. `stopped` is replicated, and will never have a leader again. */
export interface StreamCondition extends StreamBounds {
  readonly state: 'sound' | 'missing' | 'foreign' | 'stopped';
  /** How many messages between the bounds are gone. */
  readonly holes: number;
}

const PATIENCE_MS = 30_000;
const ROUND_MS = 1000;

function conditionOf(state: StreamCondition['state'], info: StreamInfo): StreamCondition {
  return { state, ...boundsOf(info), holes: (info.state.num_deleted as number | undefined) ?? 0 };
}

/** Throws where NATS can't say. */
export async function inspectStream(bus: Bus, { name, id }: StreamIdentity): Promise<StreamCondition> {
  for (const deadline = performance.now() + PATIENCE_MS; ;) {
    try {
      const info = await streamInfo(bus, { name }, { patienceMs: ROUND_MS });
      return conditionOf(info.config.metadata?.[Metadata.id] === id ? 'sound' : 'foreign', info);
    } catch (error) {
      if (error instanceof StreamGoneError) return { state: 'missing', first: 1, last: 0, holes: 0 };
      const stopped = error instanceof LeaderlessError && (await bus.leaders.stoppedState(name));
      if (stopped) return conditionOf('stopped', stopped);
      if (!isTransient(error) || performance.now() > deadline) throw error;
    }
  }
}
