import { Controller, Get } from '@nestjs/common';
import { backlogOf, Bus, Catalog } from '#events';
import { Exchange, Http } from '#platform';
import { Replicas } from '../replicas/replicas.js';

interface Status {
  /** What LOD Gateway's probe looks for. */
  readonly status: 'healthy';
  readonly revision: number;
  readonly asserted: number;
  readonly inferred: number;
  /** Writes that await an outcome, and outcomes that this replica has not applied. */
  readonly lag: number;
}

@Controller(':dataset')
export class StatusController {
  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly replicas: Replicas,
  ) {}

  /** The one read that does not wait for the replica to catch up, since it tells how far behind that is. */
  @Get('status')
  status(@Http() exchange: Exchange): Promise<Status> {
    return this.catalog.withActive(exchange.datasetName, async (dataset) => {
      const replica = this.replicas.of(dataset);
      await this.catalog.notes.requireUndamaged(dataset);
      // In this order, a write that is decided in between counts twice, and never not at all.
      const backlog = await backlogOf(this.bus, dataset);
      const lag = backlog + (await replica.lag(exchange.signal));
      const revision = replica.loaded?.position.revision ?? 0;
      exchange.setRevision(revision).setHeader('Cache-Control', 'no-store');
      return { status: 'healthy', revision, asserted: 0, inferred: 0, ...replica.loaded?.size, lag };
    });
  }
}
