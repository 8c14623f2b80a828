import { All, Controller, Param } from '@nestjs/common';
import { Catalog, type Dataset } from '#events';
import { Exchange, Http, Requires, VERSION, type Payload } from '#platform';
import { Statistics } from '../protocol/statistics.js';
import { describeDataset } from './datasets.controller.js';

/** Fuseki's routes about the server. It answers them by GET and by POST alike. */
@Controller('$')
@Requires('read')
export class ServerController {
  private readonly startedAt = new Date();

  constructor(
    private readonly catalog: Catalog,
    private readonly statistics: Statistics,
  ) {}

  @All('ping')
  @Requires('nothing')
  ping(@Http() exchange: Exchange): Promise<Payload> {
    return exchange
      .setHeader('Cache-Control', 'no-store')
      .send('text/plain; charset=utf-8', [`${new Date().toISOString()}\n`]);
  }

  @All(['server', 'status'])
  async server(): Promise<object> {
    return {
      version: VERSION,
      startDateTime: this.startedAt.toISOString(),
      uptime: Math.floor((Date.now() - this.startedAt.getTime()) / 1000),
      datasets: (await this.catalog.list()).map(describeDataset),
    };
  }

  @All('stats')
  async allStatistics(): Promise<object> {
    return this.report(await this.catalog.list());
  }

  @All('stats/:name')
  async datasetStatistics(@Param('name') name: string): Promise<object> {
    return this.report([await this.catalog.get(name)]);
  }

  private report(datasets: readonly Dataset[]): object {
    return {
      datasets: Object.fromEntries(
        datasets.map((dataset) => [`/${dataset.name}`, this.statistics.report(dataset)]),
      ),
    };
  }
}
