import { Module } from '@nestjs/common';
import { ReplicasModule } from '../replicas/replicas.module.js';
import { ChangesController } from './changes.controller.js';
import { EventStreams } from './event-streams.js';
import { LiveController } from './live.controller.js';

/** What follows a dataset as it changes: the feed of commits, and live queries. */
@Module({
  imports: [ReplicasModule],
  controllers: [ChangesController, LiveController],
  providers: [EventStreams],
})
export class FeedsModule {}
