import { PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { AggregationTemporality, InstrumentType, MetricReader } from '@opentelemetry/sdk-metrics';

const COLLECTION_TIMEOUT_MS = 5000;

class PrometheusReader extends MetricReader {
  private readonly serializer = new PrometheusSerializer('', false, undefined, false, true);

  constructor() {
    // A cumulative gauge would keep its last value for ever, also for a dataset that is gone.
    super({
      aggregationTemporalitySelector: (type) =>
        type === InstrumentType.OBSERVABLE_GAUGE
          ? AggregationTemporality.DELTA
          : AggregationTemporality.CUMULATIVE,
    });
  }

  async text(): Promise<string> {
    return this.serializer.serialize(
      (await this.collect({ timeoutMillis: COLLECTION_TIMEOUT_MS })).resourceMetrics,
    );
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
