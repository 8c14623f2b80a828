import { CONFIG, openDatabase, startService, variableOf, type Config, type RunningService } from '#platform';
import { CorollaryError } from '#rdf';
import { Module } from '@nestjs/common';
import { ContextController } from './context.controller.js';
import { DatasetUses } from './dataset-uses.js';
import { DocumentsController } from './documents.controller.js';
import { Documents } from './documents.js';
import { OntologiesController } from './ontologies.controller.js';
import { PrefixesController } from './prefixes.controller.js';
import { RegistryFile } from './registry-file.js';
import { DATABASE, Registry } from './registry.js';

function databaseUrl({ database }: Config): string {
  if (database !== undefined) return database;
  const message = `The ontology service needs Postgres. Give its URL with --database or ${variableOf('database')}.`;
  throw new CorollaryError('invalid', 'invalid-configuration', message);
}

@Module({
  controllers: [OntologiesController, PrefixesController, ContextController, DocumentsController],
  providers: [
    Registry,
    DatasetUses,
    Documents,
    RegistryFile,
    {
      provide: DATABASE,
      inject: [CONFIG],
      useFactory: (config: Config) => openDatabase(databaseUrl(config)),
    },
  ],
})
class OntologyModule {}

export async function startOntology(config: Config): Promise<RunningService> {
  // Said at once, and not after the wait for NATS.
  databaseUrl(config);
  return startService('ontology', OntologyModule, config);
}
