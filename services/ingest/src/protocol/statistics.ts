import { Injectable } from '@nestjs/common';
import type { Dataset } from '#events';
import type { Exchange } from '#platform';
import { OPERATIONS, type Operation } from './endpoints.js';

interface Counters {
  Requests: number;
  RequestsGood: number;
  RequestsBad: number;
}

function newCounters(): Counters {
  return { Requests: 0, RequestsGood: 0, RequestsBad: 0 };
}

/** Counts the requests that this process has taken since it started. */
@Injectable()
export class Statistics {
  private readonly byName = new Map<string, { id: string; counters: Map<string, Counters> }>();
  private lastRequestId = 0;

  /** Also gives the request its number, as Fuseki does. */
  count(dataset: Dataset, endpoint: string, operation: Operation, exchange: Exchange): void {
    const { raw } = exchange.setHeader('Fuseki-Request-Id', String(++this.lastRequestId)).reply;
    const counters = this.countersOf(dataset, endpoint, operation);
    counters.Requests++;
    raw.once('close', () =>
      raw.writableFinished && raw.statusCode < 400 ? counters.RequestsGood++ : counters.RequestsBad++,
    );
  }

  report(dataset: Dataset): object {
    const total = newCounters();
    const endpoints: Record<string, object> = {};
    let unnamed = 0;
    for (const [operation, { description, endpoints: names }] of Object.entries(OPERATIONS)) {
      for (const name of names) {
        const counters = this.countersOf(dataset, name, operation);
        for (const key of Object.keys(total) as (keyof Counters)[]) total[key] += counters[key];
        endpoints[name || `_${++unnamed}`] = { ...counters, operation, description };
      }
    }
    return { ...total, endpoints };
  }

  forget(name: string): void {
    this.byName.delete(name);
  }

  private countersOf({ name, id }: Dataset, endpoint: string, operation: string): Counters {
    let entry = this.byName.get(name);
    if (entry?.id !== id) this.byName.set(name, (entry = { id, counters: new Map() }));
    const key = `${operation} ${endpoint}`;
    const counters = entry.counters.get(key) ?? newCounters();
    entry.counters.set(key, counters);
    return counters;
  }
}
