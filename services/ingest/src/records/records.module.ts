import { Module } from '@nestjs/common';
import { RecordProjection, Representations } from '#records/server';
import { ForwardingModule } from '../forwarding/forwarding.module.js';
import { WritesModule } from '../writes/writes.module.js';
import { RecordsController } from './records.controller.js';

/** JSON-LD records and their history. */
@Module({
  imports: [WritesModule, ForwardingModule],
  controllers: [RecordsController],
  providers: [RecordProjection, Representations],
  exports: [RecordProjection],
})
export class RecordsModule {}
