import { Module } from '@nestjs/common';
import { QuestionsController } from './questions.controller.js';
import { Respondents } from './respondents.js';

/** Answers the other services' questions to a dataset's leader. */
@Module({ controllers: [QuestionsController], providers: [Respondents], exports: [Respondents] })
export class QuestionsModule {}
