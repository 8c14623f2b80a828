import { Module, type DynamicModule } from '@nestjs/common';
import { DiscoveryModule } from '@nestjs/core';
import { connectServer } from '../connect.js';
import { Connection } from '../connection.js';
import { CONNECT_OPTIONS } from '../http/transport.js';
import { connectNats, NatsClient, Publisher } from '../nats/index.js';
import { warnOfOptions } from '../option-checks.js';
import { CommitHandlers } from './commit-handlers.js';
import { OPTIONS, type CorollaryModuleAsyncOptions, type CorollaryModuleOptions } from './options.js';

const PLACES = ['dataset', 'url', 'nats', 'natsDomain'];

function connectionOf(options: CorollaryModuleOptions): Connection {
  warnOfOptions(options, [...PLACES, ...CONNECT_OPTIONS], PLACES);
  const { token, username, password, scheme, headers, retries, fetch } = options;
  const server = connectServer(options.url ?? 'http://127.0.0.1:3030', {
    token,
    username,
    password,
    scheme,
    headers,
    retries,
    fetch,
  });
  return server.dataset(options.dataset);
}

/** Provides a dataset's `Connection` and `Publisher`, and the `NatsClient`, to every module. */
@Module({})
export class CorollaryModule {
  static forRoot(options: CorollaryModuleOptions): DynamicModule {
    return CorollaryModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports = [], inject, useFactory }: CorollaryModuleAsyncOptions): DynamicModule {
    return {
      module: CorollaryModule,
      global: true,
      imports: [DiscoveryModule, ...imports],
      providers: [
        { provide: OPTIONS, inject, useFactory },
        {
          provide: Connection,
          inject: [OPTIONS],
          useFactory: connectionOf,
        },
        {
          provide: NatsClient,
          inject: [OPTIONS],
          useFactory: ({ nats, natsDomain }: CorollaryModuleOptions) =>
            connectNats(nats, { domain: natsDomain }),
        },
        {
          provide: Publisher,
          inject: [OPTIONS, NatsClient],
          useFactory: ({ dataset }: CorollaryModuleOptions, nats: NatsClient) => nats.publisher(dataset),
        },
        CommitHandlers,
      ],
      exports: [Connection, NatsClient, Publisher],
    };
  }
}
