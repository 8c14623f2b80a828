import { Module } from '@nestjs/common';
import { MetricsModule } from '../metrics/metrics.module.js';
import { QuestionsModule } from '../questions/questions.module.js';
import { WritesModule } from '../writes/writes.module.js';
import { LeaderProviders } from './leader-context.js';
import { Leadership } from './leadership.js';

/** Decides which datasets this reasoner leads, and rebuilds and looks after them. */
@Module({ imports: [WritesModule, QuestionsModule, MetricsModule], providers: [Leadership, LeaderProviders] })
export class LeadershipModule {}
