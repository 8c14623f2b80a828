import { readFile } from 'node:fs/promises';
import {
  jetstreamManager,
  type JetStreamClient,
  type JetStreamManager,
  type PubAck,
} from '@nats-io/jetstream';
import {
  connect,
  createInbox,
  credsAuthenticator,
  type MsgHdrs,
  type NatsConnection,
  type NodeConnectionOptions,
} from '@nats-io/transport-node';
import { StreamLeaders } from './stream-leaders.js';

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
  /** The JetStream domain, where it is not that of the server connected to. */
  readonly natsDomain?: string;
}

interface BusRole {
  readonly replicas?: number;
  readonly domain?: string;
  /** A service has every permission. A client may have only those for reading or publishing. */
  readonly isService?: boolean;
}

/** Long enough for a cluster to elect a leader and for a busy disk to sync. */
const API_TIMEOUT_MS = 5000;
/** With two pings out, a server that has frozen is left after about four seconds. */
const PING_INTERVAL_MS = 1500;

/** A connection to NATS that outlives any outage. */
export class Bus {
  readonly jetstream: JetStreamClient;
  readonly leaders: StreamLeaders;
  /** What the subjects of JetStream's API begin with. */
  readonly apiPrefix: string;
  readonly replicas: number;
  /** Each is called when the connection drops, since whatever was on its way is lost. */
  readonly disconnectListeners = new Set<() => void>();
  isConnected = true;
  /** How often it has connected. */
  connections = 1;
  private readonly outbox: (() => void)[] = [];

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
    { replicas = 1, isService = false }: BusRole,
  ) {
    this.jetstream = manager.jetstream();
    this.apiPrefix = this.jetstream.apiPrefix;
    this.replicas = replicas;
    this.leaders = new StreamLeaders(connection, manager, this.apiPrefix, isService);
    void this.watchStatus();
  }

  /** Waits until a server answers. */
  static async connect(name: string, options: BusOptions): Promise<Bus> {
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
    return Bus.over(connection, {
      replicas: options.natsReplicas,
      domain: options.natsDomain,
      isService: true,
    });
  }

  static async over(connection: NatsConnection, role: BusRole = {}): Promise<Bus> {
    const options = { checkAPI: false, timeout: API_TIMEOUT_MS, domain: role.domain };
    return new Bus(connection, await jetstreamManager(connection, options), role);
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

  /** A subject for replies. A user's permissions may allow only those with the connection's own prefix. */
  newInbox(): string {
    return createInbox(this.jetstream.getOptions().watcherPrefix);
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private sendOutbox(): void {
    for (const send of this.outbox.splice(0)) send();
  }

  private async watchStatus(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === 'reconnect') [this.isConnected, this.connections] = [true, this.connections + 1];
      if (type !== 'disconnect' && type !== 'close') continue;
      this.isConnected = false;
      for (const listener of this.disconnectListeners) listener();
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
