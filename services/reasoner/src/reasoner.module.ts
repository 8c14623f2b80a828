import { Module } from '@nestjs/common';
import { LeadershipModule } from './leadership/leadership.module.js';

/** Applies each write as a transaction, runs the rules, and publishes the outcome. */
@Module({ imports: [LeadershipModule] })
export class ReasonerModule {}
