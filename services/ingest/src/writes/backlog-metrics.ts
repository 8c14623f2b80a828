import { Injectable } from '@nestjs/common';
import { backlogOf, Bus, Catalog } from '#events';
import { Meters, observeEach } from '#platform';

/** Ingest reports the backlog, so that it shows also for a dataset that has no reasoner. */
@Injectable()
export class BacklogMetrics {
  constructor(meters: Meters, bus: Bus, catalog: Catalog) {
    meters.gauge('corollary.backlog', 'Writes that await an outcome, for each active dataset.', () =>
      observeEach(
        catalog.known.filter(({ state }) => state === 'active'),
        async (dataset) => [[await backlogOf(bus, dataset), { dataset: dataset.name }]],
      ),
    );
  }
}
