import { Module } from '@nestjs/common';
import { ForwardingModule } from '../forwarding/forwarding.module.js';
import { WritesModule } from '../writes/writes.module.js';
import { Operations } from './operations.js';
import { ProtocolController } from './protocol.controller.js';
import { Statistics } from './statistics.js';

/** A dataset's endpoints for SPARQL, graphs and patches. */
@Module({
  imports: [WritesModule, ForwardingModule],
  controllers: [ProtocolController],
  providers: [Operations, Statistics],
  exports: [Statistics],
})
export class ProtocolModule {}
