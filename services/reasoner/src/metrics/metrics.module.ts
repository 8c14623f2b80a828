import { Module } from '@nestjs/common';
import { ReasonerMetrics } from './reasoner-metrics.js';

/** What a reasoner reports about its datasets. */
@Module({ providers: [ReasonerMetrics], exports: [ReasonerMetrics] })
export class MetricsModule {}
