export type { Consumer, ConsumerOptions } from './consumer.js';
export { connectNats, NatsClient, type JetStreamOptions, type NatsSource } from './nats-client.js';
export { Publisher, type Published } from './publisher.js';
