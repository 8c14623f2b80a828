import { Module } from '@nestjs/common';
import { RegistryModule } from '../registry/registry.module.js';
import { ContextController } from './context.controller.js';
import { OntologiesController } from './ontologies.controller.js';
import { PrefixesController } from './prefixes.controller.js';

/** The routes of ontologies, and of the prefixes and the JSON-LD context that they add up to. */
@Module({
  imports: [RegistryModule],
  controllers: [OntologiesController, PrefixesController, ContextController],
})
export class OntologiesModule {}
