import { Module } from '@nestjs/common';
import { ReplicasModule } from '../replicas/replicas.module.js';
import { DataController } from './data.controller.js';
import { DefinitionController } from './definition.controller.js';
import { StatusController } from './status.controller.js';

/** Reads of a dataset as it is stored: its graphs, its definition and its status. */
@Module({ imports: [ReplicasModule], controllers: [DataController, DefinitionController, StatusController] })
export class DatasetsModule {}
