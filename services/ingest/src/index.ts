import { Module } from '@nestjs/common';
import { startService, type Config, type RunningService } from '#platform';
import { RecordProjection, Representations } from '#records/server';
import { BacklogMetrics } from './backlog-metrics.js';
import { Backups } from './backups.js';
import { CheckController } from './check.controller.js';
import { ConsoleController } from './console/console.controller.js';
import { SyntaxController } from './console/syntax.controller.js';
import { ContractsController } from './contracts.controller.js';
import { DatasetsController } from './datasets.controller.js';
import { DefinitionController } from './definition.controller.js';
import { Forwarder } from './forwarder.js';
import { Operations } from './operations.js';
import { ProtocolController } from './protocol.controller.js';
import { ReadsController } from './reads.controller.js';
import { ReasoningController } from './reasoning.controller.js';
import { RecordsController } from './records/records.controller.js';
import { ServerController } from './server.controller.js';
import { Statistics } from './statistics.js';
import { TasksController } from './tasks.controller.js';
import { Tasks } from './tasks.js';
import { Writer } from './writer.js';

@Module({
  controllers: [
    ConsoleController,
    SyntaxController,
    ContractsController,
    ServerController,
    DatasetsController,
    CheckController,
    TasksController,
    ReadsController,
    ReasoningController,
    DefinitionController,
    ProtocolController,
    RecordsController,
  ],
  providers: [
    Writer,
    Operations,
    Forwarder,
    Statistics,
    Tasks,
    Backups,
    BacklogMetrics,
    RecordProjection,
    Representations,
  ],
})
class IngestModule {}

export function startIngest(config: Config): Promise<RunningService> {
  return startService('ingest', IngestModule, config);
}
