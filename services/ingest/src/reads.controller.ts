import { Catalog } from '#events';
import { Exchange, Http, Requires, type Payload } from '#platform';
import { CorollaryError } from '#rdf';
import { All, Controller, Get, Param } from '@nestjs/common';
import { Forwarder } from './forwarder.js';
import { Writer } from './writer.js';

/** The reads that ingest passes on to another service, and the outcomes of earlier writes. */
@Controller()
export class ReadsController {
  constructor(
    private readonly catalog: Catalog,
    private readonly forwarder: Forwarder,
    private readonly writer: Writer,
  ) {}

  @Get(
    [
      'settings',
      'rules/:file',
      'functions',
      'changes',
      'status',
      'backup',
      'schema/classes',
      'schema/properties',
    ].map((route) => `:dataset/${route}`),
  )
  async query(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    await this.catalog.getActive(name);
    return this.forwarder.forward(exchange, this.forwarder.query);
  }

  @All(':dataset/live')
  @Requires('read')
  async live(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    await exchange.limitQuerySize();
    return this.query(exchange, name);
  }

  @All(['$/ontologies', '$/ontologies/*', '$/prefixes', '$/documents', '$/context*'])
  ontology(@Http() exchange: Exchange): Promise<Payload> {
    return this.forwarder.forward(exchange, this.forwarder.ontology);
  }

  @Get(':dataset/writes/:sequence')
  outcome(
    @Http() exchange: Exchange,
    @Param('dataset') name: string,
    @Param('sequence') sequence: string,
  ): Promise<unknown> {
    if (!/^[1-9]\d{0,14}$/.test(sequence))
      throw new CorollaryError('invalid', 'invalid-parameter', 'A write is named by a whole number.');
    return this.writer.outcome(exchange, name, Number(sequence));
  }
}
