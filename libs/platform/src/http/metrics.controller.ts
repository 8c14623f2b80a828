import { Controller, Get } from '@nestjs/common';
import { prometheusReader } from '../telemetry/prometheus.js';
import { Exchange, Http, type Payload } from './exchange.js';

@Controller('$/metrics')
export class MetricsController {
  @Get()
  async metrics(@Http() exchange: Exchange): Promise<Payload> {
    return exchange.send('text/plain; version=0.0.4; charset=utf-8', [await prometheusReader.text()]);
  }
}
