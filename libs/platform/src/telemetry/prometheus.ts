import { PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { MetricReader } from '@opentelemetry/sdk-metrics';
import { gaugeProducer } from './gauges.js';

class PrometheusReader extends MetricReader {
  private readonly serializer = new PrometheusSerializer('', false, undefined, false, true);

  constructor() {
    super({ metricProducers: [gaugeProducer] });
  }

  async text(): Promise<string> {
    return this.serializer.serialize((await this.collect()).resourceMetrics);
  }

  protected override async onShutdown(): Promise<void> {
    // Nothing is buffered: a scrape reads the meters.
  }

  protected override async onForceFlush(): Promise<void> {
    // As above.
  }
}

/** A process has one set of meters, and so one reader for `/$/metrics`. */
export const prometheusReader = new PrometheusReader();
