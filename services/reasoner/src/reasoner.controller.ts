import { JetStreamContext, Message, Subject, type Reply } from '#events';
import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, MessagePattern, Payload } from '@nestjs/microservices';
import type { Leader } from './leader.js';
import type { Respondent } from './respondent.js';

@Controller()
export class ReasonerController {
  @EventPattern([Subject.write('*'), Subject.admin('*')])
  write(@Payload() message: Message, @Ctx() { owner }: JetStreamContext<Leader>): Promise<void> {
    return owner.submit(message);
  }

  @MessagePattern(Subject.ask('*'))
  ask(@Payload() message: Message, @Ctx() { owner }: JetStreamContext<Respondent>): Promise<Reply> {
    return owner.reply(message);
  }
}
