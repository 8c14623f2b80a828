import { Inject, Injectable } from '@nestjs/common';
import { ask, Bus, Catalog, type Answer, type Question } from '#events';
import { CONFIG, type Config, type Exchange, type Payload } from '#platform';
import { CorollaryError } from '#rdf';

/** Asks the reasoner that leads a request's dataset. */
@Injectable()
export class Questions {
  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
  ) {}

  /** Sends the answer to the client as it is. */
  async relay(exchange: Exchange, question: Question): Promise<Payload> {
    const { body } = await this.answerTo(exchange, question);
    return exchange.send('application/json', body);
  }

  async answerTo(exchange: Exchange, question: Question): Promise<Answer> {
    const dataset = await this.catalog.getActive(exchange.datasetName);
    exchange.abortAfter(this.config.writeWait, () => {
      const message = `No reasoner answered for "${dataset.name}" within ${this.config.writeWait} s. Check that one is running.`;
      return new CorollaryError('unavailable', 'no-reasoner', message);
    });
    const answer = await ask(this.bus, this.catalog, dataset, question, exchange.signal);
    exchange.setRevision(answer.revision);
    return answer;
  }
}
