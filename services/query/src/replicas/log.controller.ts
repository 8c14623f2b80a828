import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { Message, Subject } from '#events';
import { JetStreamContext } from '#platform';
import { Replicas } from './replicas.js';

@Controller()
export class LogController {
  constructor(private readonly replicas: Replicas) {}

  @EventPattern([Subject.commit('*'), Subject.reject('*')])
  outcome(@Payload() outcome: Message, @Ctx() { dataset }: JetStreamContext): Promise<void> {
    return this.replicas.of(dataset).apply(outcome);
  }
}
