import { Module } from '@nestjs/common';
import { ReasoningModule } from '../reasoning/reasoning.module.js';
import { BacklogMetrics } from './backlog-metrics.js';
import { OutcomesController } from './outcomes.controller.js';
import { Writer } from './writer.js';

/** The one way from a request into a dataset's write stream, and back with its outcome. */
@Module({
  imports: [ReasoningModule],
  controllers: [OutcomesController],
  providers: [Writer, BacklogMetrics],
  exports: [Writer],
})
export class WritesModule {}
