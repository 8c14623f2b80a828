import { Module } from '@nestjs/common';
import { ConsoleModule } from './console/console.module.js';
import { DatasetsModule } from './datasets/datasets.module.js';
import { ProtocolModule } from './protocol/protocol.module.js';
import { RecordsModule } from './records/records.module.js';
import { TasksModule } from './tasks/tasks.module.js';

/** The front door: every HTTP request of a client comes here. */
@Module({ imports: [ProtocolModule, DatasetsModule, RecordsModule, TasksModule, ConsoleModule] })
export class IngestModule {}
