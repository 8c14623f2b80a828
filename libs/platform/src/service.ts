// Starts a service's Nest module as an application, on HTTP and on the JetStream transport.
import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { CONFIG, localUrl, portTaken, ServiceLogger, type Config, type ServiceName } from './config/index.js';
import { sendProblem } from './http/problem-filter.js';
import { failToStart } from './jetstream/jetstream.module.js';
import { JetStreamTransport } from './jetstream/transport.js';
import { PlatformModule } from './platform.module.js';

export interface RunningService {
  readonly url: string;
  /** Reports not ready, serves on while that news spreads, finishes its requests, then lets go of everything. */
  stop(): Promise<void>;
}

/** A query sent by GET is all in the URL. */
const MAX_HEADER_BYTES = 256 * 1024;
/**
 * The data lies outside the heap, so the heap is small, and V8 would collect all of it for every few megabytes of
 * a commit that pass through. This is the most growth that V8 would ever choose by itself.
 */
const ROOMY_HEAP = '--heap-growing-percent=300';

export async function startService(name: ServiceName, module: Type, config: Config): Promise<RunningService> {
  if (name === 'reasoner' || name === 'query') setFlagsFromString(ROOMY_HEAP);
  const root = { module, imports: [PlatformModule.forRoot(name, config)] };
  const options = { logger: new ServiceLogger(name, config), bodyParser: false, abortOnError: false };
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  return listen(await NestFactory.create<NestFastifyApplication>(root, httpAdapter(), options));
}

export function httpAdapter(): FastifyAdapter {
  return new FastifyAdapter({
    http: { maxHeaderSize: MAX_HEADER_BYTES },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: MAX_HEADER_BYTES },
    return503OnClosing: false,
    frameworkErrors: sendProblem,
  });
}

export async function listen(app: NestFastifyApplication): Promise<RunningService> {
  const { host, port } = app.get<Config>(CONFIG);
  app.connectMicroservice({ strategy: app.get(JetStreamTransport) }, { inheritAppConfig: true });
  try {
    await app.startAllMicroservices();
    await app.listen(port, host);
  } catch (cause) {
    await app.close();
    if ((cause as NodeJS.ErrnoException).code === 'EADDRINUSE') throw portTaken(port, '--port');
    failToStart(cause);
  }
  const address = app.getHttpServer().address() as AddressInfo;
  return { url: localUrl(host, address.port), stop: () => app.close() };
}
