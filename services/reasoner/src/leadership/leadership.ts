import { hostname } from 'node:os';
import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type BeforeApplicationShutdown,
} from '@nestjs/common';
import { messageOf } from '#dataset';
import {
  Bus,
  Catalog,
  DeposedError,
  HEARTBEAT_INTERVAL_MS,
  isServing,
  Leases,
  StreamGoneError,
  type Dataset,
} from '#events';
import { CONFIG, keepRunning, pause, type Config } from '#platform';
import { LeaderProviders } from './leader-context.js';
import { Leader } from './leader.js';
import { Standby } from './standby.js';

const LEASE_RETRY_MS = 100;
/** How long a leader that is asked to stop may take over the writes that it has begun. */
const DRAIN_MS = 10_000;
/** A creation or deletion still pending after this long was left by a crash. */
const ABANDONED_AFTER_MS = 15_000;

const logger = new Logger('leadership');

/** A dataset that this reasoner means to lead, through any number of terms. */
interface Charge {
  readonly dataset: Dataset;
  readonly giveUp: AbortController;
  leader?: Leader;
}

/** Shares the datasets out with the other reasoners, and runs a `Leader` for each one that falls to this one. */
@Injectable()
export class Leadership implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly charges = new Map<string, Charge>();
  private readonly running = new Set<Promise<void>>();
  private readonly pendingSince = new Map<string, number>();
  private readonly stopping = new AbortController();
  private leases: Leases | undefined;
  private heartbeat: Promise<void> = Promise.resolve();
  private wake = new AbortController();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly providers: LeaderProviders,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    const { port, instance = `${hostname()}:${port || process.pid}` } = this.config;
    const leases = (this.leases = await Leases.open(this.bus, this.catalog, instance));
    this.catalog.on('change', () => this.wake.abort());
    this.heartbeat = this.beat(leases);
    const { signal } = this.stopping;
    void keepRunning(
      () => leases.watch(signal),
      (error) => logger.debug(`Could not watch the leases: ${messageOf(error)}`),
      signal,
    );
    void this.watch(leases);
  }

  /** Hands the datasets over while the transport still delivers. */
  async beforeApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    this.wake.abort();
    if (this.bus.isConnected) await this.heartbeat.then(() => this.leases?.leave()).catch(() => undefined);
    for (const charge of this.charges.values()) this.resign(charge, 'handover');
    const finished = new AbortController();
    await Promise.race([
      Promise.all(this.running),
      pause(this.bus.isConnected ? DRAIN_MS * 1.5 : 0, finished.signal),
    ]);
    finished.abort();
  }

  private async beat(leases: Leases): Promise<void> {
    const { signal } = this.stopping;
    let beat: Promise<void> | undefined;
    while (!signal.aborted) {
      // A beat that hangs on a lost server must not hold up the next.
      beat = leases.beat().catch((error: unknown) => logger.debug(`A heartbeat failed: ${messageOf(error)}`));
      await pause(HEARTBEAT_INTERVAL_MS, signal);
    }
    await beat;
  }

  private async watch(leases: Leases): Promise<void> {
    while (!this.stopping.signal.aborted) {
      this.wake = new AbortController();
      await leases.survey().then(
        () => this.reconcile(leases),
        (error: unknown) => logger.debug(`Could not list the reasoners: ${messageOf(error)}`),
      );
      await pause(HEARTBEAT_INTERVAL_MS, this.wake.signal);
    }
  }

  private reconcile(leases: Leases): void {
    if (this.stopping.signal.aborted) return;
    const known = new Map(this.catalog.known.map((dataset) => [dataset.id, dataset]));
    for (const [id, charge] of this.charges) {
      const dataset = known.get(id);
      if (!dataset || !isServing(dataset)) this.resign(charge, 'deleted');
      else if (dataset.state === 'offline') this.resign(charge, 'offline');
      else if (!leases.isOurShare(dataset)) this.resign(charge, 'handover');
    }
    for (const id of this.pendingSince.keys()) {
      const dataset = known.get(id);
      if (!dataset || isServing(dataset)) this.pendingSince.delete(id);
    }
    for (const dataset of known.values()) {
      if (this.charges.has(dataset.id) || !leases.isOurShare(dataset)) continue;
      if (dataset.state === 'active') this.takeCharge(leases, dataset);
      else if (!isServing(dataset)) this.finishIfAbandoned(dataset);
    }
    void this.releaseUnused(leases);
  }

  /** One that fails to go is tried again at the next reconciliation. */
  private releaseUnused(leases: Leases): Promise<void> {
    return leases
      .releaseAllBut(Array.from(this.charges.values(), ({ dataset }) => dataset))
      .catch((error: unknown) => logger.debug(`Could not release a lease: ${messageOf(error)}`));
  }

  private takeCharge(leases: Leases, dataset: Dataset): void {
    const charge: Charge = { dataset, giveUp: new AbortController() };
    const { signal } = charge.giveUp;
    const context = Object.assign({ dataset }, this.providers);
    const term = async (): Promise<void> => {
      while (!signal.aborted && !(await leases.acquire(dataset))) await pause(LEASE_RETRY_MS, signal);
      if (signal.aborted) return;
      const startedAt = performance.now();
      charge.leader = new Leader(context);
      await charge.leader
        .run()
        .catch((error: unknown) => Standby.after(error, context, performance.now() - startedAt, signal));
    };
    const report = (error: unknown): void => {
      if (error instanceof StreamGoneError) return;
      logger[error instanceof DeposedError ? 'log' : 'warn'](
        `Recovering ${dataset.name}, after: ${messageOf(error)}`,
      );
    };
    this.charges.set(dataset.id, charge);
    const done = keepRunning(term, report, signal).then(async () => {
      this.charges.delete(dataset.id);
      await this.releaseUnused(leases);
      this.running.delete(done);
      this.wake.abort();
    });
    this.running.add(done);
  }

  private resign({ giveUp, leader }: Charge, reason: 'handover' | 'offline' | 'deleted'): void {
    if (reason === 'deleted' || !this.bus.isConnected) leader?.abort();
    if (giveUp.signal.aborted) return;
    giveUp.abort();
    leader?.drain({ backlog: reason === 'offline' });
    if (reason === 'handover') setTimeout(() => leader?.abort(), DRAIN_MS).unref();
  }

  private finishIfAbandoned({ id, name }: Dataset): void {
    const now = performance.now();
    const since = this.pendingSince.get(id) ?? now;
    const isAbandoned = now - since > ABANDONED_AFTER_MS;
    this.pendingSince.set(id, isAbandoned ? now : since);
    if (!isAbandoned) return;
    this.catalog
      .finishPending(name)
      .catch((error: unknown) => logger.warn(`Could not tidy up ${name}: ${messageOf(error)}`));
  }
}
