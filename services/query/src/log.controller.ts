import { JetStreamContext, Message, Subject } from '#events';
import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { Replica } from './replica.js';

@Controller()
export class LogController {
  @EventPattern([Subject.commit('*'), Subject.reject('*')])
  outcome(@Payload() message: Message, @Ctx() { owner }: JetStreamContext<Replica>): Promise<void> {
    return owner.apply(message);
  }
}
