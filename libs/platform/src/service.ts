import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { Logger, Module, type DynamicModule, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { isExpected, messageOf, problemOf } from '#dataset';
import { Bus, Catalog, explainBusError, JetStreamTransport, RegistryMirror, ServerWatch } from '#events';
import { CorollaryError } from '#rdf';
import type { FastifyInstance } from 'fastify';
import { localUrl, portTaken, ServiceLogger, type Config, type ServiceName } from './config/index.js';
import { Access } from './http/access.js';
import { checkHost, checkOrigin } from './http/browser-guards.js';
import { Exchange, sendWarnings } from './http/exchange.js';
import { HealthController } from './http/health.controller.js';
import { MetricsController } from './http/metrics.controller.js';
import { ProblemFilter, sendProblem } from './http/problem-filter.js';
import { RdfOutput } from './http/rdf-output.js';
import { observeRequests } from './http/request-telemetry.js';
import { RoleGuard } from './http/role-guard.js';
import { Lifecycle } from './lifecycle.js';
import { keepRunning } from './pause.js';
import { Meters } from './telemetry/meters.js';

/** The injection token of `Config`. */
export const CONFIG = Symbol('Config');

export interface RunningService {
  readonly url: string;
  /** Reports not ready, serves on while that news spreads, finishes its requests, then lets go of everything. */
  stop(): Promise<void>;
}

/** A query sent by GET is all in the URL. */
const MAX_HEADER_BYTES = 256 * 1024;
const DEFAULT_NATS = 'nats://127.0.0.1:4222';
/**
 * The data lies outside the heap, so the heap is small, and V8 would collect all of it for every few megabytes of
 * a commit that pass through. This is the most growth that V8 would ever choose by itself.
 */
const ROOMY_HEAP = '--heap-growing-percent=300';

@Module({ controllers: [HealthController, MetricsController] })
class PlatformModule {}

/**
 * Runs a Nest module as a service, on HTTP and on the JetStream transport. Its providers can inject `CONFIG`,
 * `Bus`, `Catalog`, `JetStreamTransport`, `RegistryMirror`, `RdfOutput`, `Lifecycle` and `Meters`. They start
 * background work in `onApplicationBootstrap`, and end it in `onApplicationShutdown`, which comes after the last request.
 */
export async function startService(name: ServiceName, module: Type, config: Config): Promise<RunningService> {
  if (name === 'reasoner' || name === 'query') setFlagsFromString(ROOMY_HEAP);
  const logger = new ServiceLogger(name, config);
  Logger.overrideLogger(logger);
  const domain = config.natsDomain === undefined ? '' : ` in the domain ${config.natsDomain}`;
  const waiting = setInterval(() => logger.warn(`Waiting for NATS JetStream${domain}.`), 5000);
  const { bus, catalog } = await connect(name, config).finally(() => clearInterval(waiting));
  const transport = new JetStreamTransport(bus);
  const lifecycle = new Lifecycle();
  const meters = new Meters();
  lifecycle.requireForReadiness(() => (bus.isConnected ? undefined : 'NATS is out of reach.'));
  const server = new ServerWatch(bus, catalog.entries.stream, (from) =>
    logger.warn(`JetStream does not answer through ${from}. Trying the next server.`),
  );
  lifecycle.requireForReadiness(() =>
    server.isUseless
      ? 'JetStream does not answer: its server is cut off, or too few are running.'
      : undefined,
  );
  const registry = new RegistryMirror(bus);
  void keepRunning(
    () => registry.follow(lifecycle.stopping),
    (error) => logger.debug(`Could not follow the registry: ${messageOf(error)}`),
    lifecycle.stopping,
  );

  const providers = [
    { provide: CONFIG, useValue: config },
    { provide: Bus, useValue: bus },
    { provide: Catalog, useValue: catalog },
    { provide: JetStreamTransport, useValue: transport },
    { provide: RegistryMirror, useValue: registry },
    { provide: RdfOutput, useValue: new RdfOutput(config, registry) },
    { provide: Lifecycle, useValue: lifecycle },
    { provide: Meters, useValue: meters },
  ];
  const root: DynamicModule = {
    module: PlatformModule,
    global: true,
    imports: [module],
    providers,
    exports: providers,
  };
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  const app = await NestFactory.create<NestFastifyApplication>(root, httpAdapter(config, lifecycle, meters), {
    logger,
    bodyParser: false,
    abortOnError: false,
  });
  app.useGlobalFilters(new ProblemFilter()).useGlobalGuards(new RoleGuard());
  app.connectMicroservice({ strategy: transport }, { inheritAppConfig: true });

  const stop = async (drainSeconds = config.drainDelay): Promise<void> => {
    lifecycle.beginDraining();
    await delay(drainSeconds * 1000);
    lifecycle.beginStopping();
    await app.close();
    server.close();
    catalog.close();
    await bus.close();
  };
  try {
    await app.startAllMicroservices();
    await app.listen(config.port, config.host);
  } catch (cause) {
    await stop(0);
    throw (cause as NodeJS.ErrnoException).code === 'EADDRINUSE'
      ? portTaken(config.port, '--port')
      : startFailure(cause);
  }
  return { url: localUrl(config.host, (app.getHttpServer().address() as AddressInfo).port), stop };
}

async function connect(name: ServiceName, config: Config): Promise<{ bus: Bus; catalog: Catalog }> {
  const bus = await Bus.connect(`corollary-${name}`, { ...config, nats: config.nats ?? DEFAULT_NATS });
  try {
    return { bus, catalog: await Catalog.open(bus) };
  } catch (cause) {
    throw startFailure(cause);
  }
}

/** What NATS refuses is told in one sentence, not as a bug. */
function startFailure(cause: unknown): unknown {
  const error = explainBusError(cause);
  if (!isExpected(error)) return cause;
  const { code, detail } = problemOf(error);
  return new CorollaryError('unavailable', code, detail, { cause });
}

function httpAdapter(config: Config, lifecycle: Lifecycle, meters: Meters): FastifyAdapter {
  const adapter = new FastifyAdapter({
    http: { maxHeaderSize: MAX_HEADER_BYTES },
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: MAX_HEADER_BYTES },
    return503OnClosing: false,
    frameworkErrors: sendProblem,
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  const access = new Access(config);
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null));
  fastify.addHook('onRequest', observeRequests(meters));
  fastify.addHook('onRequest', (request, reply, done) => {
    try {
      // Users' text comes back in many formats, and none of them may be taken for a page.
      reply.header('X-Content-Type-Options', 'nosniff');
      checkHost(request, config);
      if (checkOrigin(request, reply, config)) return void reply.status(204).send();
    } catch (error) {
      return sendProblem(error, request, reply);
    }
    new Exchange(request, reply, config, access);
    done();
  });
  fastify.addHook('onSend', (request, reply, _payload, done) => {
    sendWarnings(request, reply);
    done();
  });
  // A client that reused its connection could meet the close with a request already on its way.
  fastify.addHook('onSend', (_request, reply, _payload, done) => {
    if (lifecycle.isDraining) reply.header('Connection', 'close');
    done();
  });
  // Closing waits for every connection, and one that was busy when it began would stay open for reuse.
  fastify.addHook('onResponse', (request, _reply, done) => {
    if (lifecycle.stopping.aborted) request.raw.socket.end();
    done();
  });
  return adapter;
}
