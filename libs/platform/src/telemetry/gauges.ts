/**
 * Gauges are read at each collection, and nothing of them is kept. The SDK's own would report a series again after
 * it has ended: for ever over OTLP, and once more to each reader but the one that saw it last.
 */
import { ValueType, type Attributes, type HrTime } from '@opentelemetry/api';
import { emptyResource } from '@opentelemetry/resources';
import {
  AggregationTemporality,
  DataPointType,
  type GaugeMetricData,
  type MetricProducer,
} from '@opentelemetry/sdk-metrics';

export type Observation = readonly [value: number, attributes?: Attributes];

export interface Gauge {
  readonly description: string;
  observe(): Promise<Observation[]> | Observation[];
}

export const SCOPE = 'corollary';
/** A gauge that takes longer is left out, so that the others arrive. */
const PATIENCE_MS = 5000;

/** A process has one set, by name. */
export const gauges = new Map<string, Gauge>();

async function read(name: string, gauge: Gauge): Promise<GaugeMetricData> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<Observation[]>(
    (resolve) => (timer = setTimeout(resolve, PATIENCE_MS, []).unref()),
  );
  const observations = await Promise.race([gauge.observe(), late]).finally(() => clearTimeout(timer));
  const now = Date.now();
  const time: HrTime = [Math.floor(now / 1000), (now % 1000) * 1e6];
  return {
    descriptor: { name, description: gauge.description, unit: '', valueType: ValueType.DOUBLE },
    aggregationTemporality: AggregationTemporality.CUMULATIVE,
    dataPointType: DataPointType.GAUGE,
    dataPoints: observations.map(([value, attributes = {}]) => ({
      startTime: time,
      endTime: time,
      attributes,
      value,
    })),
  };
}

export const gaugeProducer: MetricProducer = {
  async collect() {
    const results = await Promise.allSettled([...gauges].map(([name, gauge]) => read(name, gauge)));
    const metrics = results.flatMap((result) =>
      result.status === 'fulfilled' && result.value.dataPoints.length > 0 ? result.value : [],
    );
    return {
      // The reader puts the service's resource in its place.
      resourceMetrics: { resource: emptyResource(), scopeMetrics: [{ scope: { name: SCOPE }, metrics }] },
      errors: results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : [])),
    };
  },
};
