import { Module } from '@nestjs/common';
import { Questions } from './questions.js';
import { ReasoningController } from './reasoning.controller.js';

/** Questions that only a dataset's reasoner can answer. */
@Module({ controllers: [ReasoningController], providers: [Questions], exports: [Questions] })
export class ReasoningModule {}
