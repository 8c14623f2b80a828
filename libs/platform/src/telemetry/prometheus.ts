import { PrometheusExporter, PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { gaugeProducer } from './gauges.js';

/** A process has one set of meters, and so one reader. It needs no server of its own: `/$/metrics` serves it. */
export const prometheusReader = new PrometheusExporter({
  preventServerStart: true,
  metricProducers: [gaugeProducer],
});

const serializer = new PrometheusSerializer('', false, undefined, false, true);

export async function prometheusText(): Promise<string> {
  return serializer.serialize((await prometheusReader.collect()).resourceMetrics);
}
