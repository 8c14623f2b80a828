import { JetStreamContext, Message, Subject, type Reply } from '#events';
import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, MessagePattern, Payload } from '@nestjs/microservices';
import type { Respondent } from './respondent.js';
import type { Standby } from './standby.js';
import type { WriteIntake } from './write-intake.js';

@Controller()
export class ReasonerController {
  @EventPattern([Subject.write('*'), Subject.admin('*')])
  write(@Payload() message: Message, @Ctx() { owner }: JetStreamContext<WriteIntake>): Promise<void> {
    return owner.submit(message);
  }

  @MessagePattern(Subject.ask('*'))
  ask(@Payload() message: Message, @Ctx() { owner }: JetStreamContext<Respondent | Standby>): Promise<Reply> {
    return owner.reply(message);
  }
}
