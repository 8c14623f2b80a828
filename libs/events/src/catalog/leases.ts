/**
 * Who leads which dataset.
 *
 * Each reasoner keeps one heartbeat entry alive. A dataset's lease names a reasoner, and holds for as long as
 * that heartbeat does, so renewal costs the same for any number of datasets. Rendezvous hashing says who should
 * hold a lease: a reasoner that joins or leaves moves only its own share. Leases save work; fencing gives safety.
 *
 * Nobody takes a lease from a living reasoner, so each must give up every lease that names it and that it does not
 * use. It can have one unawares: from before a restart, or from a request that timed out and landed all the same.
 */
import { createHash } from 'node:crypto';
import type { Bus } from '../connection/bus.js';
import { Bucket } from '../connection/names.js';
import { KeyValueBucket, type Entry } from '../storage/key-value-bucket.js';
import type { Catalog } from './catalog.js';
import { entryKey, type Dataset } from './dataset.js';

export const HEARTBEAT_INTERVAL_MS = 1000;
const HEARTBEAT_TTL_MS = 4000;

interface Lease {
  readonly holder: string;
}

const LEASE = 'lease';

export function readLease(catalog: Catalog, dataset: Dataset): Promise<Entry<Lease> | undefined> {
  return catalog.entries.get<Lease>(entryKey(dataset, LEASE));
}

export class Leases {
  private reasoners: readonly string[] = [];
  /** The revision of each lease that names this reasoner, by its key. */
  private readonly held = new Map<string, number>();

  private constructor(
    private readonly catalog: Catalog,
    private readonly heartbeats: KeyValueBucket,
    private readonly self: string,
  ) {}

  /** A reasoner that restarts under the same instance name takes its leases back at once. */
  static async open(bus: Bus, catalog: Catalog, instance: string): Promise<Leases> {
    const heartbeats = await KeyValueBucket.open(bus, Bucket.reasoners, HEARTBEAT_TTL_MS);
    return new Leases(catalog, heartbeats, Buffer.from(instance).toString('hex'));
  }

  async beat(): Promise<void> {
    await this.heartbeats.put(this.self, {});
  }

  /** Finds out which reasoners are alive. */
  async survey(): Promise<void> {
    this.reasoners = await this.heartbeats.keys('*');
  }

  /** Hears of every lease that names this reasoner, until the signal. */
  async watch(signal: AbortSignal): Promise<void> {
    for await (const change of this.catalog.entries.watch(signal)) {
      if (!change.key.endsWith(`.${LEASE}`)) continue;
      const lease = change.read() as Lease | undefined;
      if (lease?.holder === this.self) this.held.set(change.key, change.revision);
      else this.held.delete(change.key);
    }
  }

  isOurShare({ id }: Dataset): boolean {
    const weight = (reasoner: string): string =>
      createHash('sha256').update(`${id} ${reasoner}`).digest('hex');
    const own = weight(this.self);
    return this.reasoners.every((reasoner) => weight(reasoner) <= own);
  }

  /** Takes the lease unless a living reasoner holds it. */
  async acquire(dataset: Dataset): Promise<boolean> {
    const lease = await readLease(this.catalog, dataset);
    const holder = lease?.value.holder;
    if (holder !== undefined && holder !== this.self && (await this.heartbeats.get(holder))) return false;
    const key = entryKey(dataset, LEASE);
    const revision = await this.catalog.entries.swap(key, { holder: this.self }, lease?.revision);
    if (revision !== undefined) this.held.set(key, revision);
    return revision !== undefined;
  }

  async releaseAllBut(inUse: readonly Dataset[]): Promise<void> {
    const kept = new Set(inUse.map((dataset) => entryKey(dataset, LEASE)));
    const unused = [...this.held].filter(([key]) => !kept.has(key));
    await Promise.all(
      unused.map(async ([key, revision]) => {
        await this.catalog.entries.remove(key, revision);
        if (this.held.get(key) === revision) this.held.delete(key);
      }),
    );
  }

  /** Stops counting as alive, so that the others need not wait for the heartbeat to expire. */
  async leave(): Promise<void> {
    await this.heartbeats.erase(this.self);
  }
}
