import { Module } from '@nestjs/common';
import { ReplicasModule } from '../replicas/replicas.module.js';
import { QueryMetrics } from './query-metrics.js';
import { SparqlController } from './sparql.controller.js';

/** SPARQL queries. */
@Module({ imports: [ReplicasModule], controllers: [SparqlController], providers: [QueryMetrics] })
export class SparqlModule {}
