import { Inject, Injectable } from '@nestjs/common';
import { Bus, Catalog, RegistryMirror, type Dataset } from '#events';
import { CONFIG, JetStreamTransport, type Config } from '#platform';
import { ReasonerMetrics } from '../metrics/reasoner-metrics.js';
import { Respondents } from '../questions/respondents.js';
import { Intakes } from '../writes/intakes.js';

/** The providers that a leader and its parts use. Those are made anew for each term, so Nest can't inject into them. */
@Injectable()
export class LeaderProviders {
  constructor(
    @Inject(CONFIG) readonly config: Config,
    readonly bus: Bus,
    readonly catalog: Catalog,
    readonly registry: RegistryMirror,
    readonly transport: JetStreamTransport,
    readonly metrics: ReasonerMetrics,
    readonly intakes: Intakes,
    readonly respondents: Respondents,
  ) {}
}

export type LeaderContext = LeaderProviders & { readonly dataset: Dataset };
