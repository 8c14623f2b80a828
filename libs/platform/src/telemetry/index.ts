// Starts OpenTelemetry from the standard OTEL_* variables. It loads nothing of Nest, and runs before Nest does.
import { metrics } from '@opentelemetry/api';
import {
  detectResources,
  envDetector,
  hostDetector,
  resourceFromAttributes,
  type Resource,
} from '@opentelemetry/resources';
import {
  MeterProvider,
  PeriodicExportingMetricReader,
  type IMetricReader,
  type PushMetricExporter,
} from '@opentelemetry/sdk-metrics';
import { VERSION, type ServiceName } from '../config/index.js';
import { gaugeProducer } from './gauges.js';
import { prometheusReader } from './prometheus.js';

export interface Telemetry {
  /** Sends what is still waiting. */
  stop(): Promise<void>;
}

type Signal = 'TRACES' | 'METRICS';

/** A collector that is down must not keep a service from stopping. */
const FLUSH_MS = 3000;
const DEFAULT_EXPORT_INTERVAL_MS = 60_000;

const setting = (name: string): string | undefined => process.env[`OTEL_${name}`]?.trim() || undefined;

/** The SDK would send to localhost by default. Here a signal is off until its endpoint or exporter is named. */
function exporterOf(signal: Signal): string {
  if (setting('SDK_DISABLED')?.toLowerCase() === 'true') return 'none';
  const endpoint = setting(`EXPORTER_OTLP_${signal}_ENDPOINT`) ?? setting('EXPORTER_OTLP_ENDPOINT');
  return setting(`${signal}_EXPORTER`) ?? (endpoint === undefined ? 'none' : 'otlp');
}

export async function startTelemetry(service: ServiceName): Promise<Telemetry> {
  const resource = resourceFromAttributes({
    'service.name': `corollary-${service}`,
    'service.namespace': 'corollary',
    'service.version': VERSION,
    'service.instance.id': crypto.randomUUID(),
  }).merge(detectResources({ detectors: [hostDetector, envDetector] }));

  const readers: IMetricReader[] = [prometheusReader];
  if (exporterOf('METRICS').includes('otlp')) {
    const exportIntervalMillis = Number(setting('METRIC_EXPORT_INTERVAL')) || DEFAULT_EXPORT_INTERVAL_MS;
    readers.push(
      new PeriodicExportingMetricReader({
        exporter: await metricExporter(),
        exportIntervalMillis,
        metricProducers: [gaugeProducer],
      }),
    );
  }
  const meters = new MeterProvider({ resource, readers });
  metrics.setGlobalMeterProvider(meters);
  const providers = [meters, ...(exporterOf('TRACES') === 'none' ? [] : [await startTracing(resource)])];
  return {
    async stop() {
      const flushed = Promise.allSettled(providers.map((provider) => provider.shutdown()));
      await Promise.race([flushed, new Promise((resolve) => setTimeout(resolve, FLUSH_MS).unref())]);
    },
  };
}

async function metricExporter(): Promise<PushMetricExporter> {
  switch (setting('EXPORTER_OTLP_METRICS_PROTOCOL') ?? setting('EXPORTER_OTLP_PROTOCOL')) {
    case 'grpc':
      return new (await import('@opentelemetry/exporter-metrics-otlp-grpc')).OTLPMetricExporter();
    case 'http/json':
      return new (await import('@opentelemetry/exporter-metrics-otlp-http')).OTLPMetricExporter();
    default:
      return new (await import('@opentelemetry/exporter-metrics-otlp-proto')).OTLPMetricExporter();
  }
}

async function startTracing(resource: Resource): Promise<{ shutdown(): Promise<void> }> {
  const [{ NodeSDK }, { PrismaInstrumentation }] = await Promise.all([
    import('@opentelemetry/sdk-node'),
    import('@prisma/instrumentation'),
  ]);
  const sdk = new NodeSDK({
    resource,
    autoDetectResources: false,
    metricReaders: [],
    logRecordProcessors: [],
    instrumentations: [new PrismaInstrumentation()],
  });
  sdk.start();
  return sdk;
}
