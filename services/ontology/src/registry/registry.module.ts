import { Module } from '@nestjs/common';
import { Bus, RegistryLog } from '#events';
import { CONFIG, openDatabase, variableOf, type Config } from '#platform';
import { CorollaryError } from '#rdf';
import { DatasetUses } from './dataset-uses.js';
import { DATABASE, Projection } from './projection.js';
import { Registry } from './registry.js';

export function databaseUrl({ database }: Config): string {
  if (database !== undefined) return database;
  const message = `The ontology service needs Postgres. Give its URL with --database or ${variableOf('database')}.`;
  throw new CorollaryError('invalid', 'invalid-configuration', message);
}

/** The registry itself: its rules, its stream, and its tables in Postgres. */
@Module({
  providers: [
    {
      provide: DATABASE,
      inject: [CONFIG],
      useFactory: (config: Config) => openDatabase(databaseUrl(config)),
    },
    { provide: RegistryLog, inject: [Bus], useFactory: (bus: Bus) => new RegistryLog(bus) },
    Projection,
    DatasetUses,
    Registry,
  ],
  exports: [Registry],
})
export class RegistryModule {}
