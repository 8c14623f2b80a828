import type { FactoryProvider, ModuleMetadata } from '@nestjs/common';
import type { NatsSource } from '../nats/index.js';
import type { ConnectOptions } from '../options.js';

export interface CorollaryModuleOptions extends ConnectOptions {
  readonly dataset: string;
  /** The server's URL. By default, `http://127.0.0.1:3030`. */
  readonly url?: string;
  /** By default, `nats://127.0.0.1:4222`. */
  readonly nats?: NatsSource;
  /** The JetStream domain, for a connection through a leaf node. */
  readonly natsDomain?: string;
}

export type CorollaryModuleAsyncOptions = Pick<ModuleMetadata, 'imports'> &
  Pick<FactoryProvider<CorollaryModuleOptions>, 'inject' | 'useFactory'>;

export const OPTIONS = Symbol('CorollaryModuleOptions');
