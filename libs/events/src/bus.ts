import { readFile } from 'node:fs/promises';
import {
  jetstreamManager,
  type JetStreamClient,
  type JetStreamManager,
  type PubAck,
  type StreamInfo,
} from '@nats-io/jetstream';
import { setSha256Backend } from '@nats-io/obj';
import {
  connect,
  credsAuthenticator,
  errors,
  type MsgHdrs,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { LeaderWatch } from './leader-watch.js';

export interface BusOptions {
  /** One URL, or several with commas between. A URL may hold `user:password@` or `token@`. */
  readonly nats: string;
  /** Paths of files. */
  readonly natsCredentials?: string;
  readonly natsCa?: string;
  readonly natsCert?: string;
  readonly natsKey?: string;
  /** How many servers hold each stream that we create. */
  readonly natsReplicas: number;
}

/** Long enough for a cluster to elect a leader and for a busy disk to sync. */
const API_TIMEOUT_MS = 5000;
/** With two pings out, a server that has frozen is left after about four seconds. */
const PING_INTERVAL_MS = 1500;
const LEADER_POLL_MS = 1000;

/** A connection to NATS that outlives any outage. */
export class Bus {
  readonly jetstream: JetStreamClient;
  isConnected = true;
  private readonly leaders = new LeaderWatch();
  private readonly outbox: (() => void)[] = [];

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    readonly replicas: number,
  ) {
    this.jetstream = manager.jetstream();
    void this.watchStatus();
    const polling = setInterval(() => this.pollLeaders(), LEADER_POLL_MS).unref();
    void connection.closed().then(() => clearInterval(polling));
  }

  /** Waits until a server answers. */
  static async connect(name: string, options: BusOptions): Promise<Bus> {
    setSha256Backend('native');
    const urls = options.nats
      .split(',')
      .map((url) => new URL(url.includes('://') ? url.trim() : `nats://${url.trim()}`));
    const connection = await connect({
      name,
      servers: urls.map(({ host }) => host),
      waitOnFirstConnect: true,
      maxReconnectAttempts: -1,
      reconnectTimeWait: 250,
      timeout: 2000,
      pingInterval: PING_INTERVAL_MS,
      maxPingOut: 2,
      noAsyncTraces: true,
      ...(await securityOptions(urls[0], options)),
    });
    return Bus.over(connection, options.natsReplicas);
  }

  static async over(connection: NatsConnection, replicas = 1): Promise<Bus> {
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: API_TIMEOUT_MS });
    return new Bus(connection, manager, replicas);
  }

  /** The most that one message can hold, headers included. */
  get maxPayload(): number {
    return this.connection.info?.max_payload ?? 1 << 20;
  }

  /**
   * Publishes to a stream, in the order of the calls. The client would make a system call for each message;
   * this way, all those of one turn of the event loop share one.
   */
  publish(subject: string, data: Uint8Array, headers: MsgHdrs): Promise<PubAck> {
    return new Promise((resolve) => {
      const send = (): void => resolve(this.jetstream.publish(subject, data, { headers }));
      if (this.outbox.push(send) === 1) setImmediate(() => this.sendOutbox());
    });
  }

  /** Where the answer may be a deposed leader's, it fails as if there had been none. */
  async streamInfo(name: string): Promise<StreamInfo> {
    const askedAt = performance.now();
    const info = await this.manager.streams.info(name);
    if (this.leaders.believes(name, info.cluster, askedAt, performance.now())) return info;
    throw new errors.TimeoutError();
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private pollLeaders(): void {
    for (const stream of this.leaders.streamsToAskAbout(performance.now()))
      this.streamInfo(stream).catch(() => undefined);
  }

  private sendOutbox(): void {
    for (const send of this.outbox.splice(0)) send();
  }

  private async watchStatus(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === 'disconnect' || type === 'close') this.isConnected = false;
      if (type === 'reconnect') this.isConnected = true;
    }
  }
}

async function securityOptions(url: URL, options: BusOptions): Promise<NodeConnectionOptions> {
  const { natsCredentials, natsCa: caFile, natsCert: certFile, natsKey: keyFile } = options;
  const security: NodeConnectionOptions = {};
  const [user, pass] = [url.username, url.password].map(decodeURIComponent);
  if (pass) Object.assign(security, { user, pass });
  else if (user) security.token = user;
  if (natsCredentials) security.authenticator = credsAuthenticator(await readFile(natsCredentials));
  if (url.protocol === 'tls:' || caFile || certFile) {
    security.tls = { ...(caFile && { caFile }), ...(certFile && { certFile, keyFile }) };
  }
  return security;
}
