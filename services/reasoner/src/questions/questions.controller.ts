import { Controller } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import { Bus, Message, replyWith, Subject, type Reply } from '#events';
import { JetStreamContext } from '#platform';
import { Respondents } from './respondents.js';

@Controller()
export class QuestionsController {
  constructor(
    private readonly bus: Bus,
    private readonly respondents: Respondents,
  ) {}

  @MessagePattern(Subject.ask('*'))
  async ask(@Payload() question: Message, @Ctx() { dataset }: JetStreamContext): Promise<Reply> {
    return replyWith(this.bus, dataset, await this.respondents.get(dataset)?.answer(question));
  }
}
