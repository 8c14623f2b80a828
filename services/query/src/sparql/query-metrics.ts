import { Injectable } from '@nestjs/common';
import type { Histogram } from '@opentelemetry/api';
import type { DatasetState } from '#dataset';
import { Meters, observeEach, type Exchange, type Observation } from '#platform';
import { Replicas } from '../replicas/replicas.js';

@Injectable()
export class QueryMetrics {
  private readonly latency: Histogram;

  constructor(meters: Meters, replicas: Replicas) {
    this.latency = meters.seconds('corollary.query.duration', 'From a query to the last byte of its result.');
    const gauge = (name: string, description: string, read: (state: DatasetState) => number): void =>
      meters.gauge(name, description, () =>
        [...replicas.byId.values()].flatMap(({ dataset, loaded }): Observation[] =>
          loaded ? [[read(loaded), { dataset: dataset.name }]] : [],
        ),
      );
    gauge('corollary.facts', 'Asserted quads.', ({ size }) => size.asserted);
    gauge('corollary.deductions', 'Deduced triples.', ({ size }) => size.inferred);
    gauge(
      'corollary.store.bytes',
      'The memory of rows, indexes and terms.',
      ({ store }) => store.byteSize + store.dictionary.byteSize,
    );
    meters.gauge('corollary.replica.lag', 'Outcomes in the log that this replica has not applied.', () =>
      observeEach(replicas.byId.values(), async (replica) => [
        [await replica.lag(AbortSignal.abort()), { dataset: replica.dataset.name }],
      ]),
    );
  }

  /** Call it only for a dataset that exists, so that a stranger can't make up labels. */
  timeQuery({ reply, datasetName: dataset }: Exchange): void {
    reply.raw.once('close', () => {
      const outcome = reply.raw.writableFinished && reply.statusCode < 400 ? 'answered' : 'failed';
      this.latency.record(reply.elapsedTime / 1000, { dataset, outcome });
    });
  }
}
