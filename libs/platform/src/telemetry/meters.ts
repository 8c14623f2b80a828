import { getHeapStatistics } from 'node:v8';
import { Injectable } from '@nestjs/common';
import { metrics, type Counter, type Histogram, type Meter } from '@opentelemetry/api';
import { gauges, SCOPE, type Gauge, type Observation } from './gauges.js';

const SECONDS_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];

export type { Observation };

/** Makes a service's instruments. Label values must come from a bounded set: never a term, a key or a path. */
@Injectable()
export class Meters {
  private readonly meter: Meter = metrics.getMeter(SCOPE);

  constructor() {
    this.gauge('process.memory.usage', 'Resident memory, in bytes.', () => [[process.memoryUsage.rss()]]);
    this.gauge('corollary.heap.used.bytes', "The main thread's JavaScript heap.", () => [
      [getHeapStatistics().used_heap_size],
    ]);
  }

  counter(name: string, description: string): Counter {
    return this.meter.createCounter(name, { description });
  }

  seconds(name: string, description: string): Histogram {
    return this.meter.createHistogram(name, {
      description,
      unit: 's',
      advice: { explicitBucketBoundaries: SECONDS_BUCKETS },
    });
  }

  /** `observe` runs only when someone collects. */
  gauge(name: string, description: string, observe: Gauge['observe']): void {
    gauges.set(name, { description, observe });
  }
}

/** Asks for many observations at once, and leaves out those that fail. */
export async function observeEach<T>(
  items: Iterable<T>,
  observe: (item: T) => Promise<Observation[]>,
): Promise<Observation[]> {
  const results = await Promise.allSettled([...items].map(observe));
  return results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
}
