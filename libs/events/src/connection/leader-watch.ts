/**
 * Tells whether a clustered stream's leader has been steady.
 *
 * A server that wakes from a pause reads what its peers sent long ago, and reports that it has just heard from them.
 * An election needs four seconds of silence. So a leader is steady if it has heard from a majority within less, and we
 * have heard from it with no such gap for long enough that it would have learnt of a successor.
 */
import type { ClusterInfo } from '@nats-io/jetstream';

export const MAX_SILENCE_MS = 3000;
const SETTLING_MS = 500;
const FORGOTTEN_AFTER_MS = 10_000;

interface Server {
  /** A stream that it leads, to ask about in order to hear from it. */
  readonly stream: string;
  readonly askedAt: number;
  readonly steadySince: number;
}

export class LeaderWatch {
  private readonly servers = new Map<string, Server>();

  /** Takes note of an answer, and says whether its server is steady. */
  believes(stream: string, cluster: ClusterInfo | undefined, askedAt: number, answeredAt: number): boolean {
    const { leader = '', replicas = [] } = cluster ?? {};
    if (cluster?.name !== undefined && leader === '') return false;
    if (replicas.length === 0) return true;
    const known = this.servers.get(leader);
    const steadySince = known && answeredAt - known.askedAt < MAX_SILENCE_MS ? known.steadySince : answeredAt;
    this.servers.set(leader, { stream, askedAt, steadySince });
    const inTouch = replicas.filter(({ active }) => active > 0 && active / 1e6 < MAX_SILENCE_MS).length;
    return askedAt - steadySince >= SETTLING_MS && (inTouch + 1) * 2 > replicas.length + 1;
  }

  /** Asking about these every second keeps each leader steady, so that no read needs a barrier. */
  streamsToAskAbout(now: number): string[] {
    for (const [name, { askedAt }] of this.servers)
      if (now - askedAt > FORGOTTEN_AFTER_MS) this.servers.delete(name);
    return Array.from(this.servers.values(), ({ stream }) => stream);
  }
}
