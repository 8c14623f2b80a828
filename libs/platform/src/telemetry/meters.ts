import { getHeapStatistics } from 'node:v8';
import { metrics, type Attributes, type Counter, type Histogram, type Meter } from '@opentelemetry/api';

const SECONDS_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300];

export type Observation = readonly [value: number, attributes?: Attributes];

/** Makes a service's instruments. Label values must come from a bounded set: never a term, a key or a path. */
export class Meters {
  private readonly meter: Meter = metrics.getMeter('corollary');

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
  gauge(name: string, description: string, observe: () => Promise<Observation[]> | Observation[]): void {
    this.meter.createObservableGauge(name, { description }).addCallback(async (result) => {
      for (const [value, attributes] of await observe()) result.observe(value, attributes);
    });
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
