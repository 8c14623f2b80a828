import { Module } from '@nestjs/common';
import { DatasetsModule } from './datasets/datasets.module.js';
import { FeedsModule } from './feeds/feeds.module.js';
import { SchemaModule } from './schema/schema.module.js';
import { SparqlModule } from './sparql/sparql.module.js';

/** Follows the logs, and serves every read of RDF. It runs no rules. */
@Module({ imports: [SparqlModule, DatasetsModule, FeedsModule, SchemaModule] })
export class QueryModule {}
