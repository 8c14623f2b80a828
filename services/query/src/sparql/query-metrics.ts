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
    const ofEach = (read: (state: DatasetState) => number) => (): Observation[] =>
      [...replicas.byId.values()].flatMap(({ dataset, loaded }) =>
        loaded ? [[read(loaded), { dataset: dataset.name }]] : [],
      );
    meters.gauge(
      'corollary.facts',
      'Asserted quads.',
      ofEach(({ size }) => size.asserted),
    );
    meters.gauge(
      'corollary.deductions',
      'Deduced triples.',
      ofEach(({ size }) => size.inferred),
    );
    meters.gauge(
      'corollary.store.bytes',
      'The memory of rows, indexes and terms.',
      ofEach(({ store }) => store.byteSize + store.dictionary.byteSize),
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
