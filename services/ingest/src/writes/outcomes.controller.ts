import { Controller, Get, Param } from '@nestjs/common';
import { Bus, Catalog, findWrite } from '#events';
import { Exchange, Http, invalidParameter, single } from '#platform';
import { receiptOf } from './writer.js';

@Controller(':dataset/writes')
export class OutcomesController {
  constructor(
    private readonly bus: Bus,
    private readonly catalog: Catalog,
  ) {}

  /** The receipt or the problem of an earlier write, or 202 while it waits. */
  @Get(':sequence')
  async outcome(@Http() exchange: Exchange, @Param('sequence') sequence: string): Promise<unknown> {
    if (!/^[1-9]\d{0,14}$/.test(sequence)) throw invalidParameter('A write is named by a whole number.');
    const id = single(exchange.query, 'id');
    const found = await this.catalog.withActive(exchange.datasetName, (dataset) =>
      findWrite(this.bus, dataset, Number(sequence), id),
    );
    if (found !== 'pending') return receiptOf(exchange, found);
    exchange.status(202).setHeader('Retry-After', '1');
    return { status: 'pending', location: exchange.serverUrl + exchange.path + exchange.search };
  }
}
