import { Module } from '@nestjs/common';
import { DocumentsModule } from './documents/documents.module.js';
import { OntologiesModule } from './ontologies/ontologies.module.js';
import { RegistryFile } from './registry-file.js';
import { RegistryModule } from './registry/registry.module.js';

/** The registry of prefixes, ontologies and contexts. */
@Module({ imports: [RegistryModule, OntologiesModule, DocumentsModule], providers: [RegistryFile] })
export class OntologyModule {}
