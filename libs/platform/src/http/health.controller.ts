import { CorollaryError } from '#rdf';
import { Controller, Get } from '@nestjs/common';
import { Lifecycle } from '../lifecycle.js';
import { Requires } from './role-guard.js';

@Controller('$/health')
@Requires('nothing')
export class HealthController {
  constructor(private readonly lifecycle: Lifecycle) {}

  /** Depends on nothing outside the process: a restart would not mend that. */
  @Get('live')
  live(): { status: string } {
    return { status: 'live' };
  }

  @Get('ready')
  ready(): { status: string } {
    const { obstacles } = this.lifecycle;
    if (obstacles.length > 0) throw new CorollaryError('unavailable', 'not-ready', obstacles.join(' '));
    return { status: 'ready' };
  }
}
