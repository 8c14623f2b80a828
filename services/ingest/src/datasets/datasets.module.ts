import { Module } from '@nestjs/common';
import { ProtocolModule } from '../protocol/protocol.module.js';
import { ReasoningModule } from '../reasoning/reasoning.module.js';
import { RecordsModule } from '../records/records.module.js';
import { WritesModule } from '../writes/writes.module.js';
import { CheckController } from './check.controller.js';
import { DatasetsController } from './datasets.controller.js';
import { DefinitionController } from './definition.controller.js';
import { ServerController } from './server.controller.js';

/** Administration: listing, creating, defining, checking and deleting datasets. */
@Module({
  imports: [WritesModule, ReasoningModule, ProtocolModule, RecordsModule],
  controllers: [ServerController, DatasetsController, DefinitionController, CheckController],
})
export class DatasetsModule {}
