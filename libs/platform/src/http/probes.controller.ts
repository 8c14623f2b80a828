import { Controller, Get } from '@nestjs/common';
import { CorollaryError } from '#rdf';
import { Lifecycle } from '../lifecycle.js';
import { prometheusText } from '../telemetry/prometheus.js';
import { Exchange, Http, type Payload } from './exchange.js';
import { Requires } from './role-guard.js';

/** The routes that an orchestrator and a metrics collector call. */
@Controller('$')
export class ProbesController {
  constructor(private readonly lifecycle: Lifecycle) {}

  /** Depends on nothing outside the process: a restart would not mend that. */
  @Get('health/live')
  @Requires('nothing')
  live(): { status: string } {
    return { status: 'live' };
  }

  @Get('health/ready')
  @Requires('nothing')
  ready(): { status: string } {
    const { obstacles } = this.lifecycle;
    if (obstacles.length > 0) throw new CorollaryError('unavailable', 'not-ready', obstacles.join(' '));
    return { status: 'ready' };
  }

  @Get('metrics')
  async metrics(@Http() exchange: Exchange): Promise<Payload> {
    return exchange.send('text/plain; version=0.0.4; charset=utf-8', [await prometheusText()]);
  }
}
