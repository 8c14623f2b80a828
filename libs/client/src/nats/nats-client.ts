import { setMaxListeners } from 'node:events';
import { connect, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';
import { messageOf } from '#dataset';
import { Bus } from '#events/client';
import { ConnectionError } from '../errors.js';
import { warnOfOptions } from '../option-checks.js';
import { Consumer, type ConsumerOptions } from './consumer.js';
import { namedError } from './failures.js';
import { Publisher } from './publisher.js';

/** A server's URL, the options of NATS's own `connect`, or a connection that stays the caller's to close. */
export type NatsSource = string | NodeConnectionOptions | NatsConnection;

export interface JetStreamOptions {
  /** The JetStream domain, for a connection through a leaf node. */
  readonly domain?: string;
}

/** Publishers and consumers that share one connection to NATS. */
export class NatsClient {
  private readonly closing = new AbortController();
  private readonly publishers = new Map<string, Publisher>();

  /** @internal */
  constructor(
    private readonly bus: Bus,
    private readonly ownsConnection: boolean,
  ) {
    setMaxListeners(0, this.closing.signal);
  }

  publisher(dataset: string): Publisher {
    const publisher = this.publishers.get(dataset) ?? new Publisher(this.bus, dataset, this.closing.signal);
    this.publishers.set(dataset, publisher);
    return publisher;
  }

  /** Its starting point is fixed once this resolves. */
  consumer(dataset: string, options: ConsumerOptions = {}): Promise<Consumer> {
    return Consumer.open(this.bus, dataset, options, this.closing.signal).catch((error: unknown) => {
      throw namedError(error, dataset);
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    if (this.ownsConnection) await this.bus.close();
  }
}

/** Once connected, it reconnects for as long as it takes. */
export async function connectNats(
  source: NatsSource = 'nats://127.0.0.1:4222',
  jetStream: JetStreamOptions = {},
): Promise<NatsClient> {
  warnOfOptions(jetStream, ['domain'], ['domain']);
  const { domain } = jetStream;
  if (typeof source === 'object' && 'publish' in source)
    return new NatsClient(await Bus.over(source, { domain }), false);
  const options = typeof source === 'string' ? { servers: source } : source;
  // The other options are NATS's own. Without "servers", it would quietly take the one on this machine.
  if (options.servers === undefined)
    warnOfOptions(
      Object.fromEntries(Object.entries(options).filter(([name]) => /^(?:serv|ur[il]|host)/i.test(name))),
      ['servers'],
    );
  const connection = await connect({ maxReconnectAttempts: -1, reconnectTimeWait: 250, ...options }).catch(
    (cause: unknown) => {
      const message = `Could not connect to NATS (${messageOf(cause)}). Check the address and the credentials.`;
      throw new ConnectionError('unreachable', message, cause);
    },
  );
  return new NatsClient(await Bus.over(connection, { domain }), true);
}
