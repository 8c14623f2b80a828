import { Controller, Get } from '@nestjs/common';
import { RULE_FILES } from '#events';
import { Exchange, flag, Http, single, type Payload } from '#platform';
import { CorollaryError } from '#rdf';
import { Questions } from './questions.js';

/** The reads that need the rules, which only a dataset's reasoner can answer. */
@Controller(':dataset')
export class ReasoningController {
  constructor(private readonly questions: Questions) {}

  @Get('rules')
  rules(@Http() exchange: Exchange): Promise<Payload> {
    const filesOnly = flag(exchange.query, 'filesOnly', false);
    return this.questions.relay(exchange, filesOnly ? RULE_FILES : { kind: 'rules' });
  }

  @Get('explain')
  explain(@Http() exchange: Exchange): Promise<Payload> {
    const [s, p, o] = ['s', 'p', 'o'].map((parameter) => single(exchange.query, parameter)?.trim());
    if (!s || !p || !o) {
      throw new CorollaryError(
        'invalid',
        'missing-term',
        'Name the triple with the parameters "s", "p" and "o".',
      );
    }
    return this.questions.relay(exchange, {
      kind: 'explain',
      body: [Buffer.from(JSON.stringify({ s, p, o }))],
    });
  }

  @Get('validate')
  validate(@Http() exchange: Exchange): Promise<Payload> {
    return this.questions.relay(exchange, { kind: 'validate' });
  }
}
