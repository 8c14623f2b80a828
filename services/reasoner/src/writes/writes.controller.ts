import { Controller } from '@nestjs/common';
import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { Message, Subject } from '#events';
import { JetStreamContext } from '#platform';
import { Intakes } from './intakes.js';

@Controller()
export class WritesController {
  constructor(private readonly intakes: Intakes) {}

  @EventPattern([Subject.write('*'), Subject.admin('*')])
  write(@Payload() write: Message, @Ctx() { dataset }: JetStreamContext): Promise<void> {
    const intake = this.intakes.get(dataset);
    if (!intake) throw new Error(`A write came for ${dataset.name}, which this reasoner does not lead.`);
    return intake.submit(write);
  }
}
