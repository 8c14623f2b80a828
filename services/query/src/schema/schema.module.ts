import { Module } from '@nestjs/common';
import { ReplicasModule } from '../replicas/replicas.module.js';
import { SchemaController } from './schema.controller.js';

/** The hierarchies of a dataset's classes and properties. */
@Module({ imports: [ReplicasModule], controllers: [SchemaController] })
export class SchemaModule {}
