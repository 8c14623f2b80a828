import { CorollaryError, type Fetcher, type QuadStore } from '#rdf';
import { DEFAULT_MEMORY_LIMIT, type Query, type QueryOptions } from '#sparql';
import { LiveQuery } from './live-query.js';
import { planOf, type SelectQuery } from './plan.js';
import type { Subscription } from './subscription.js';
import { Watches } from './watches.js';

export interface LiveLimits {
  /** For the first answers of a query, and again for each commit. */
  readonly maxSeconds?: number;
  /** In bytes: for what a query keeps, and again for its work on a commit. */
  readonly memoryLimit?: number;
  /** How long a query is kept up after its last subscriber has left, so that one who comes back can resume. */
  readonly lingerSeconds?: number;
  /** For `SERVICE`. */
  readonly fetch?: Fetcher;
}

export interface SubscribeOptions extends Pick<QueryOptions, 'infer' | 'dataset'> {
  /** The last event that the subscriber has seen. It gets the deltas since, or else a snapshot. */
  readonly lastId?: string;
}

const MAX_LINGERING = 100;

/** The live queries on one store. Every commit of the store must go through `commit`. */
export class LiveQueries {
  /** By what they ask, however it was spelt. */
  private readonly queries = new Map<string, LiveQuery>();
  private readonly watches: Watches<LiveQuery>;
  /** The longest unused first. */
  private readonly lingering = new Map<LiveQuery, NodeJS.Timeout>();

  /** @param revision That of the store's last commit. */
  constructor(
    private readonly store: QuadStore,
    private revision: number,
    private readonly limits: LiveLimits = {},
  ) {
    this.watches = new Watches(store);
  }

  /** How many different queries are kept up. */
  get size(): number {
    return this.queries.size;
  }

  subscribe(query: Query, { infer = true, dataset, lastId }: SubscribeOptions = {}): Subscription {
    if (query.form !== 'select') {
      const message = `A live query must be a SELECT, not ${query.form.toUpperCase()}. Select the variables of its pattern.`;
      throw new CorollaryError('invalid', 'not-a-select', message);
    }
    const key = JSON.stringify([query.algebra, query.dataset, infer, dataset]);
    const live = this.queries.get(key) ?? this.start(key, query, { infer, dataset });
    this.stopLingering(live);
    return live.subscribe(this.revision, lastId);
  }

  /**
   * Calls `finish`, which must commit the store's open transaction, and lets the queries that it touches follow
   * in their own time.
   * @param finish Returns whether the default graph is now made of other graphs, which the store's changes don't show.
   */
  commit(revision: number, finish: () => boolean): void {
    const { store, queries } = this;
    if (queries.size === 0) {
      finish();
      this.revision = revision;
      return;
    }
    const { watchers, matches } = this.watches.affected();
    const touched = [...watchers].map((live) => ({ live, before: store.snapshot() }));
    let isRedefined: boolean;
    try {
      isRedefined = finish();
    } catch (error) {
      for (const { before } of touched) before.release();
      throw error;
    }
    this.revision = revision;
    for (const { live, before } of touched)
      live.follow({
        revision,
        before,
        after: store.snapshot(),
        matches: isRedefined ? undefined : [matches],
      });
    if (!isRedefined) return;
    for (const live of queries.values()) {
      if (watchers.has(live)) continue;
      live.follow({ revision, before: store.snapshot(), after: store.snapshot(), matches: undefined });
    }
  }

  /** Ends every subscription: with the error, if there is one. */
  close(error?: unknown): void {
    for (const live of this.queries.values()) live.close(error);
  }

  private start(key: string, query: SelectQuery, options: QueryOptions): LiveQuery {
    const { maxSeconds, memoryLimit = DEFAULT_MEMORY_LIMIT, lingerSeconds, fetch } = this.limits;
    const plan = planOf(query);
    const onUnused = (): void => {
      if (lingerSeconds && live.isUsable) return this.linger(live, lingerSeconds);
      if (this.queries.get(key) !== live) return;
      this.queries.delete(key);
      this.stopLingering(live);
      for (const pattern of plan.patterns) this.watches.delete(pattern, live);
      live.close();
    };
    const live = new LiveQuery(
      plan,
      this.store,
      this.revision,
      { ...options, memoryLimit, fetch },
      maxSeconds,
      onUnused,
    );
    this.queries.set(key, live);
    for (const pattern of plan.patterns) this.watches.add(pattern, live);
    return live;
  }

  private linger(live: LiveQuery, seconds: number): void {
    this.lingering.set(live, setTimeout(() => live.close(), seconds * 1000).unref());
    if (this.lingering.size > MAX_LINGERING) this.lingering.keys().next().value?.close();
  }

  private stopLingering(live: LiveQuery): void {
    clearTimeout(this.lingering.get(live));
    this.lingering.delete(live);
  }
}
