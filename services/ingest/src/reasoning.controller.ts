import { RULE_FILES } from '#events';
import { Exchange, flag, Http, single, type Payload } from '#platform';
import { CorollaryError } from '#rdf';
import { Controller, Get, Param } from '@nestjs/common';
import { Writer } from './writer.js';

/** The reads that need the rules, which only a dataset's reasoner can answer. */
@Controller(':dataset')
export class ReasoningController {
  constructor(private readonly writer: Writer) {}

  @Get('rules')
  rules(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    const filesOnly = flag(exchange.query, 'filesOnly', false);
    return this.writer.ask(exchange, name, filesOnly ? RULE_FILES : { kind: 'rules' });
  }

  @Get('explain')
  explain(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    const [s, p, o] = ['s', 'p', 'o'].map((parameter) => single(exchange.query, parameter)?.trim());
    if (!s || !p || !o) {
      throw new CorollaryError(
        'invalid',
        'missing-term',
        'Name the triple with the parameters "s", "p" and "o".',
      );
    }
    return this.writer.ask(exchange, name, {
      kind: 'explain',
      body: [Buffer.from(JSON.stringify({ s, p, o }))],
    });
  }

  @Get('validate')
  validate(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    return this.writer.ask(exchange, name, { kind: 'validate' });
  }
}
