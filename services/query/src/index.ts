import { startService, type Config, type RunningService } from '#platform';
import { Module } from '@nestjs/common';
import { ChangesController } from './changes.controller.js';
import { DataController } from './data.controller.js';
import { DefinitionController } from './definition.controller.js';
import { EventStreams } from './event-streams.js';
import { LiveController } from './live.controller.js';
import { LogController } from './log.controller.js';
import { QueryMetrics } from './query-metrics.js';
import { RecordDeductionsController } from './record-deductions.controller.js';
import { Replicas } from './replicas.js';
import { SchemaController } from './schema/schema.controller.js';
import { SparqlController } from './sparql.controller.js';
import { StatusController } from './status.controller.js';

@Module({
  controllers: [
    LogController,
    SparqlController,
    DataController,
    ChangesController,
    LiveController,
    StatusController,
    DefinitionController,
    SchemaController,
    RecordDeductionsController,
  ],
  providers: [Replicas, EventStreams, QueryMetrics],
})
class QueryModule {}

export function startQuery(config: Config): Promise<RunningService> {
  return startService('query', QueryModule, config);
}
