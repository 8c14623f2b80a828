import { All, Controller, Get } from '@nestjs/common';
import { Catalog } from '#events';
import { Exchange, Http, Requires, type Payload } from '#platform';
import { Forwarder } from './forwarder.js';

/** The routes that the query and ontology services answer. */
@Controller()
export class ForwardingController {
  constructor(
    private readonly catalog: Catalog,
    private readonly forwarder: Forwarder,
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
  async query(@Http() exchange: Exchange): Promise<Payload> {
    await this.catalog.getActive(exchange.datasetName);
    return this.forwarder.forward(exchange, this.forwarder.query);
  }

  @All(':dataset/live')
  @Requires('read')
  async live(@Http() exchange: Exchange): Promise<Payload> {
    await exchange.limitQuerySize();
    return this.query(exchange);
  }

  @All(['$/ontologies', '$/ontologies/*', '$/prefixes', '$/documents', '$/context*'])
  ontology(@Http() exchange: Exchange): Promise<Payload> {
    return this.forwarder.forward(exchange, this.forwarder.ontology);
  }
}
