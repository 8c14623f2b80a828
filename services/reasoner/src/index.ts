import { startService, type Config, type RunningService } from '#platform';
import { Module } from '@nestjs/common';
import { Leadership } from './leadership.js';
import { ReasonerMetrics } from './reasoner-metrics.js';
import { ReasonerController } from './reasoner.controller.js';

@Module({ controllers: [ReasonerController], providers: [Leadership, ReasonerMetrics] })
class ReasonerModule {}

export function startReasoner(config: Config): Promise<RunningService> {
  return startService('reasoner', ReasonerModule, config);
}
