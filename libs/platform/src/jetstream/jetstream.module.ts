import { Global, Logger, Module, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { isExpected, messageOf, problemOf } from '#dataset';
import { Bus, Catalog, explainBusError, RegistryMirror, ServerWatch } from '#events';
import { CorollaryError } from '#rdf';
import { CONFIG, SERVICE_NAME, type Config, type ServiceName } from '../config/index.js';
import { Lifecycle } from '../lifecycle.js';
import { keepRunning } from '../pause.js';
import { JetStreamTransport } from './transport.js';

const DEFAULT_NATS = 'nats://127.0.0.1:4222';

const logger = new Logger('nats');

/** The connection to NATS, and what every service reads from it: the list of datasets and the registry. */
@Global()
@Module({
  providers: [
    { provide: Bus, inject: [SERVICE_NAME, CONFIG], useFactory: connect },
    { provide: Catalog, inject: [Bus, CONFIG], useFactory: openCatalog },
    { provide: RegistryMirror, inject: [Bus], useFactory: (bus: Bus) => new RegistryMirror(bus) },
    JetStreamTransport,
  ],
  exports: [Bus, Catalog, RegistryMirror, JetStreamTransport],
})
export class JetStreamModule implements OnModuleInit, OnApplicationShutdown {
  private server: ServerWatch | undefined;

  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly registry: RegistryMirror,
    private readonly lifecycle: Lifecycle,
  ) {}

  onModuleInit(): void {
    const { bus, lifecycle } = this;
    this.server = new ServerWatch(bus, this.catalog.entries.stream, (from) =>
      logger.warn(`JetStream does not answer through ${from}. Trying the next server.`),
    );
    lifecycle.requireForReadiness(() => bus.isConnected, 'NATS is out of reach.');
    const cutOff = 'JetStream does not answer: its server is cut off, or too few are running.';
    lifecycle.requireForReadiness(() => !this.server?.isUseless, cutOff);
    void keepRunning(
      () => this.registry.follow(lifecycle.stopping),
      (error) => logger.debug(`Could not follow the registry: ${messageOf(error)}`),
      lifecycle.stopping,
    );
  }

  /** Nest shuts a global module down last, so the others can use NATS to their end. */
  onApplicationShutdown(): Promise<void> {
    this.server?.close();
    this.catalog.close();
    return this.bus.close();
  }
}

function connect(name: ServiceName, config: Config): Promise<Bus> {
  return sayWhileWaiting(
    Bus.connect(`corollary-${name}`, { ...config, nats: config.nats ?? DEFAULT_NATS }),
    config,
  );
}

function openCatalog(bus: Bus, config: Config): Promise<Catalog> {
  return sayWhileWaiting(Catalog.open(bus).catch(failToStart), config);
}

function sayWhileWaiting<Result>(work: Promise<Result>, { natsDomain }: Config): Promise<Result> {
  const domain = natsDomain === undefined ? '' : ` in the domain ${natsDomain}`;
  const timer = setInterval(() => logger.warn(`Waiting for NATS JetStream${domain}.`), 5000);
  return work.finally(() => clearInterval(timer));
}

/** What NATS refuses is told in one sentence, not as a bug. */
export function failToStart(cause: unknown): never {
  const error = explainBusError(cause);
  if (!isExpected(error)) throw cause;
  const { code, detail } = problemOf(error);
  throw new CorollaryError('unavailable', code, detail, { cause });
}
