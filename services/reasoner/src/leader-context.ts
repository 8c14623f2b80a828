import type { Bus, Catalog, Dataset, JetStreamTransport } from '#events';
import type { Config } from '#platform';

/** What the parts of a dataset's leader share. */
export interface LeaderContext {
  readonly bus: Bus;
  readonly catalog: Catalog;
  readonly transport: JetStreamTransport;
  readonly config: Config;
  readonly dataset: Dataset;
}
