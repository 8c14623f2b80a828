import { Inject, Injectable, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import type { DatasetState } from '#dataset';
import {
  Bus,
  Catalog,
  inSpan,
  JetStreamTransport,
  offlineDataset,
  StreamGoneError,
  unknownDataset,
  type Dataset,
} from '#events';
import type { LiveLimits } from '#live';
import { CONFIG, fetchPolicy, Lifecycle, type Config, type Exchange } from '#platform';
import { allowListFetcher } from '#rdf';
import { Replica } from './replica.js';

/** How long a client that lost its live query has to resume it. */
const RESUME_SECONDS = 30;

/** One replica for each active dataset. */
@Injectable()
export class Replicas implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly byId = new Map<string, Replica>();
  private isCaughtUp = false;
  private isClosed = false;
  private readonly liveLimits: LiveLimits;

  constructor(
    @Inject(CONFIG) config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly transport: JetStreamTransport,
    private readonly lifecycle: Lifecycle,
  ) {
    this.liveLimits = {
      maxSeconds: config.queryTimeout,
      memoryLimit: config.queryMemory,
      lingerSeconds: RESUME_SECONDS,
      fetch: allowListFetcher(fetchPolicy(config)),
    };
  }

  get all(): Replica[] {
    return [...this.byId.values()];
  }

  onApplicationBootstrap(): void {
    this.lifecycle.requireForReadiness(() =>
      this.isCaughtUp ? undefined : 'The replica is still catching up with the logs.',
    );
    this.catalog.on('change', () => this.reconcile());
    this.reconcile();
    // A dataset that can't be read answers with its own error, and does not keep the others from being served.
    const catchingUp = this.all.map((replica) => replica.current(this.lifecycle.stopping));
    void Promise.allSettled(catchingUp).then(() => (this.isCaughtUp = true));
  }

  onApplicationShutdown(): void {
    this.isClosed = true;
    this.reconcile();
  }

  /** A strong read for a request, which also gets its `Corollary-Revision`. */
  read(
    exchange: Exchange,
    name: string,
  ): Promise<{ dataset: Dataset; state: DatasetState; replica: Replica }> {
    return this.use(name, async (replica, dataset) => {
      const state = await inSpan('wait', () => replica.current(exchange.signal));
      exchange.setRevision(state.position.revision);
      return { dataset, state, replica };
    });
  }

  use<Result>(name: string, work: (replica: Replica, dataset: Dataset) => Promise<Result>): Promise<Result> {
    return this.catalog.withActive(name, (dataset) => {
      const replica = this.byId.get(dataset.id);
      if (!replica) throw unknownDataset(name);
      return work(replica, dataset);
    });
  }

  private reconcile(): void {
    const known = new Map((this.isClosed ? [] : this.catalog.known).map((dataset) => [dataset.id, dataset]));
    for (const [id, replica] of this.byId) {
      const state = known.get(id)?.state;
      if (state === 'active') continue;
      const { name } = replica.dataset;
      replica.close(state === 'offline' ? offlineDataset(name) : new StreamGoneError(name));
      this.byId.delete(id);
    }
    for (const dataset of known.values()) {
      if (dataset.state !== 'active' || this.byId.has(dataset.id)) continue;
      this.byId.set(
        dataset.id,
        new Replica(this.bus, this.catalog, this.transport, dataset, this.liveLimits),
      );
    }
  }
}
