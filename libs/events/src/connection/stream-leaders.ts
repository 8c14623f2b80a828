/**
 * Gets a stream's state from a server that is shown to lead it, so that the state includes everything that was
 * acknowledged before the call.
 *
 * NATS answers from a leader's memory, with no vote, and a leader that was replaced may not know it yet. So an answer
 * about a replicated stream counts in one of two ways:
 * - Its server has been steady, and hears from all the replicas. Then none of them has called an election.
 * - A barrier has gone through Raft since the call began: a purge that matches nothing. Its reply names no server, so
 *   the one that answers afterwards must have heard from a majority since, and no other may have claimed to lead.
 *
 * A client outside the mesh may not purge. It waits for the leader's next heartbeat instead.
 */
import { setTimeout as delay } from 'node:timers/promises';
import { JetStreamApiError, type ApiError, type JetStreamManager, type StreamInfo } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { isTransient, LeaderlessError, UnconfirmedError } from './bus-errors.js';
import { LeaderWatch, MAX_SILENCE_MS } from './leader-watch.js';

type Reply<Body> = Body | { readonly error: ApiError };

const BARRIER = { filter: 'corollary.barrier' };
const POLL_MS = 1000;
const HEARTBEAT_POLL_MS = 100;
/** How long the servers of a cluster may take to answer one request, when they answer at all. */
const REPLY_WAIT_MS = 1500;

function leaderOf(reply: Reply<StreamInfo>): string | undefined {
  return 'error' in reply ? undefined : reply.cluster?.leader || undefined;
}

function hasHeard({ cluster, config }: StreamInfo, who: 'all' | 'majority', withinMs: number): boolean {
  const replicas = cluster?.replicas ?? [];
  const size = Math.max(config.num_replicas, replicas.length + 1);
  const heard = 1 + replicas.filter(({ active }) => active > 0 && active / 1e6 < withinMs).length;
  return who === 'all' ? heard === size : heard * 2 > size;
}

export class StreamLeaders {
  private readonly watch = new LeaderWatch();
  private readonly unreplicated = new Set<string>();
  private readonly ends = new Map<string, Promise<number>>();
  /** By stream: the confirmation under way, and the one that the calls which came after its start will share. */
  private readonly rounds = new Map<string, { running: Promise<unknown>; next?: Promise<StreamInfo> }>();

  constructor(
    private readonly connection: NatsConnection,
    private readonly manager: JetStreamManager,
    private readonly apiPrefix: string,
    private readonly mayPurge: boolean,
  ) {
    const polling = setInterval(() => {
      for (const name of this.watch.streamsToAskAbout(performance.now()))
        this.ask(name).catch(() => undefined);
    }, POLL_MS).unref();
    void connection.closed().then(() => clearInterval(polling));
  }

  /** As of the last answer about it. */
  isReplicated(name: string): boolean {
    return !this.unreplicated.has(name);
  }

  /** @param subjects Also lists the subjects that match this filter. */
  async info(name: string, subjects?: string): Promise<StreamInfo> {
    const { info, isSteady } = await this.ask(name, subjects);
    if (!this.isReplicated(name) || (isSteady && hasHeard(info, 'all', MAX_SILENCE_MS))) return info;
    const confirmed = await this.confirmInTurn(name);
    if (subjects === undefined) return confirmed;
    const listed = (await this.ask(name, subjects)).info;
    if (leaderOf(listed) === leaderOf(confirmed)) return listed;
    throw new UnconfirmedError(name);
  }

  /** Where the stream is said to end, with no proof. Those who ask within the same second share one answer. */
  latestEnd(name: string): Promise<number> {
    let end = this.ends.get(name);
    if (end) return end;
    end = this.ask(name).then(({ info }) => info.state.last_seq);
    this.ends.set(name, end);
    setTimeout(() => this.ends.delete(name), POLL_MS).unref();
    return end;
  }

  private async ask(name: string, subjects?: string): Promise<{ info: StreamInfo; isSteady: boolean }> {
    const askedAt = performance.now();
    const request = subjects === undefined ? undefined : { subjects_filter: subjects };
    const info = await this.manager.streams.info(name, request);
    if (info.config.num_replicas > 1 || info.cluster?.replicas?.length) this.unreplicated.delete(name);
    else this.unreplicated.add(name);
    return { info, isSteady: this.watch.believes(name, info.cluster, askedAt, performance.now()) };
  }

  private confirmInTurn(name: string): Promise<StreamInfo> {
    const round = this.rounds.get(name);
    if (round) return (round.next ??= round.running.then(() => this.confirmInTurn(name)));
    const confirmed = this.mayPurge ? this.afterBarrier(name) : this.afterHeartbeat(name);
    const running = confirmed.catch(() => undefined).then(() => this.rounds.delete(name));
    this.rounds.set(name, { running });
    return confirmed;
  }

  private async afterBarrier(name: string): Promise<StreamInfo> {
    const startedAt = performance.now();
    const claimants = new Set<string>();
    const listening = (async (): Promise<void> => {
      for await (const reply of this.replies<StreamInfo>(`STREAM.INFO.${name}`)) {
        const leader = leaderOf(reply);
        if (leader) claimants.add(leader);
      }
    })();
    listening.catch(() => undefined);
    if (!(await this.passBarrier(name))) {
      await listening;
      throw claimants.size === 0 ? new LeaderlessError(name) : new UnconfirmedError(name);
    }
    const sinceBarrier = performance.now() - startedAt;
    for await (const reply of this.replies<StreamInfo>(`STREAM.INFO.${name}`)) {
      const leader = leaderOf(reply);
      if (!leader || 'error' in reply) continue;
      // The time that this answer took would count in the server's favour, so only a little of it is allowed.
      const withinMs = Math.min(performance.now() - startedAt, 2 * sinceBarrier + 5);
      if (claimants.add(leader).size === 1 && hasHeard(reply, 'majority', withinMs)) return reply;
      break;
    }
    throw new UnconfirmedError(name);
  }

  /** A server that has lost its leader refuses at once, while the leader may yet succeed. */
  private async passBarrier(name: string): Promise<boolean> {
    for await (const reply of this.replies<{ success: boolean }>(`STREAM.PURGE.${name}`, BARRIER)) {
      if (!('error' in reply)) return reply.success;
      const error = new JetStreamApiError(reply.error);
      if (!isTransient(error)) throw error;
    }
    return false;
  }

  private async afterHeartbeat(name: string): Promise<StreamInfo> {
    const startedAt = performance.now();
    while (performance.now() - startedAt < MAX_SILENCE_MS) {
      await delay(HEARTBEAT_POLL_MS);
      const withinMs = performance.now() - startedAt - HEARTBEAT_POLL_MS;
      const { info, isSteady } = await this.ask(name);
      if (!leaderOf(info)) throw new LeaderlessError(name);
      if (isSteady && (hasHeard(info, 'all', MAX_SILENCE_MS) || hasHeard(info, 'majority', withinMs)))
        return info;
    }
    throw new UnconfirmedError(name);
  }

  /** Every server's reply to one request, where the library takes only the first. */
  private async *replies<Body>(operation: string, request?: object): AsyncGenerator<Reply<Body>> {
    const subject = `${this.apiPrefix}.${operation}`;
    const options = { strategy: 'timer', maxWait: REPLY_WAIT_MS } as const;
    const messages = await this.connection.requestMany(
      subject,
      request ? JSON.stringify(request) : '',
      options,
    );
    for await (const message of messages) yield message.json<Reply<Body>>();
  }
}
