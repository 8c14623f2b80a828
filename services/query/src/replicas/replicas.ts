import { Injectable } from '@nestjs/common';
import type { DatasetState } from '#dataset';
import { Catalog, inSpan, unknownDataset, type Dataset } from '#events';
import type { Exchange } from '#platform';
import type { Replica } from './replica.js';

/** The replica of each active dataset. `LogFollower` adds and removes them. */
@Injectable()
export class Replicas {
  readonly byId = new Map<string, Replica>();

  constructor(private readonly catalog: Catalog) {}

  of({ id, name }: Dataset): Replica {
    const replica = this.byId.get(id);
    if (!replica) throw unknownDataset(name);
    return replica;
  }

  /** The request's dataset with every acknowledged write in it. Also sets the response's `Corollary-Revision`. */
  read(exchange: Exchange): Promise<{ dataset: Dataset; state: DatasetState; replica: Replica }> {
    return this.catalog.withActive(exchange.datasetName, async (dataset) => {
      const replica = this.of(dataset);
      const state = await inSpan('wait', () => replica.current(exchange.signal));
      exchange.setRevision(state.position.revision);
      return { dataset, state, replica };
    });
  }
}
