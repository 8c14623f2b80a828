import type { Bus, Catalog, Dataset, JetStreamTransport, RegistryMirror } from '#events';
import type { Config } from '#platform';
import type { ReasonerMetrics } from './reasoner-metrics.js';

/** What the parts of a dataset's leader share. */
export interface LeaderContext {
  readonly bus: Bus;
  readonly catalog: Catalog;
  readonly transport: JetStreamTransport;
  readonly registry: RegistryMirror;
  readonly config: Config;
  readonly metrics: ReasonerMetrics;
  readonly dataset: Dataset;
}
