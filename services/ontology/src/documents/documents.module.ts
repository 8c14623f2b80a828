import { Module } from '@nestjs/common';
import { RegistryModule } from '../registry/registry.module.js';
import { DocumentsController } from './documents.controller.js';
import { Documents } from './documents.js';

/** Local copies of documents, which are used in place of fetching their URLs. */
@Module({
  imports: [RegistryModule],
  controllers: [DocumentsController],
  providers: [Documents],
  exports: [Documents],
})
export class DocumentsModule {}
