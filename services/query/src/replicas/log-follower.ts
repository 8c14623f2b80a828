import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
} from '@nestjs/common';
import { isExpected, messageOf } from '#dataset';
import {
  Bus,
  Catalog,
  DamageError,
  explainBusError,
  explainGap,
  isTransient,
  logStream,
  offlineDataset,
  StreamGapError,
  StreamGoneError,
  StreamRewoundError,
  type Dataset,
} from '#events';
import { CONFIG, fetchPolicy, JetStreamTransport, keepRunning, Lifecycle, type Config } from '#platform';
import { allowListFetcher, CorollaryError } from '#rdf';
import { Replica } from './replica.js';
import { Replicas } from './replicas.js';

/** How long a client that lost its live query has to resume it. */
const RESUME_SECONDS = 30;

const logger = new Logger('replica');

/** Keeps a replica for each active dataset, and has the transport deliver that dataset's log. */
@Injectable()
export class LogFollower implements OnApplicationBootstrap, OnApplicationShutdown {
  private isClosed = false;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly transport: JetStreamTransport,
    private readonly replicas: Replicas,
    private readonly lifecycle: Lifecycle,
  ) {}

  onApplicationBootstrap(): void {
    let isCaughtUp = false;
    this.lifecycle.requireForReadiness(() => isCaughtUp, 'The replica is still catching up with the logs.');
    this.catalog.on('change', () => this.reconcile());
    this.reconcile();
    // A dataset that can't be read answers with its own error, and does not keep the others from being served.
    const reads = [...this.replicas.byId.values()].map((replica) => replica.current(this.lifecycle.stopping));
    void Promise.allSettled(reads).then(() => (isCaughtUp = true));
  }

  onApplicationShutdown(): void {
    this.isClosed = true;
    this.reconcile();
  }

  private reconcile(): void {
    const { byId } = this.replicas;
    const known = new Map((this.isClosed ? [] : this.catalog.known).map((dataset) => [dataset.id, dataset]));
    for (const [id, replica] of byId) {
      const state = known.get(id)?.state;
      if (state === 'active') continue;
      const { name } = replica.dataset;
      replica.close(state === 'offline' ? offlineDataset(name) : new StreamGoneError(name));
      byId.delete(id);
    }
    for (const dataset of known.values())
      if (dataset.state === 'active' && !byId.has(dataset.id)) byId.set(dataset.id, this.start(dataset));
  }

  private start(dataset: Dataset): Replica {
    const replica = new Replica(this.bus, this.catalog, dataset, {
      maxSeconds: this.config.queryTimeout,
      memoryLimit: this.config.queryMemory,
      lingerSeconds: RESUME_SECONDS,
      fetch: allowListFetcher(fetchPolicy(this.config)),
    });
    void keepRunning(
      () => this.follow(replica),
      (error) => report(replica, error),
      replica.closing.signal,
    );
    return replica;
  }

  private async follow(replica: Replica): Promise<void> {
    const { dataset, closing } = replica;
    const position = await replica.resume();
    try {
      await this.transport.consume(dataset, {
        stream: logStream(dataset),
        ...position,
        signal: closing.signal,
      });
    } catch (error) {
      if (error instanceof StreamGapError || error instanceof DamageError) replica.forget();
      const isHole = error instanceof StreamGapError && !(error instanceof StreamRewoundError);
      throw isHole ? await explainGap(this.bus, this.catalog, dataset, error) : error;
    }
  }
}

/** Reads wait out an outage. They fail at once for what trying again will not mend. */
function report(replica: Replica, thrown: unknown): void {
  const error = isTransient(thrown) ? thrown : explainBusError(thrown);
  if (error instanceof StreamGoneError) return replica.failReads(error);
  logger.warn(`Could not follow ${replica.dataset.name}: ${messageOf(error)}`);
  if (error instanceof CorollaryError)
    replica.failReads(new CorollaryError('unavailable', error.code, error.message));
  else if (isExpected(error)) replica.failReads(error);
}
