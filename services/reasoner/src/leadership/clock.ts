import { Logger } from '@nestjs/common';
import { messageOf } from '#dataset';
import { publishWrite } from '#events';
import type { LeaderContext } from './leader-context.js';

const logger = new Logger('clock');

/** Advances a dataset's clock by writes, so that each tick has a revision and a replay sees the same times. */
export class Clock {
  private interval: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** No tick is sent while the last one still waits behind other writes. */
  private lastTick = 0;
  private decided = 0;

  constructor(
    private readonly context: LeaderContext,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', () => clearInterval(this.timer));
  }

  /** @param interval Seconds between ticks, or nothing while no rule reads the clock. */
  follow(interval: number | undefined, writeSequence: number): void {
    this.decided = writeSequence;
    if (interval === this.interval || this.signal.aborted) return;
    this.interval = interval;
    clearInterval(this.timer);
    if (interval !== undefined) this.timer = setInterval(() => void this.tick(), interval * 1000);
  }

  async tick(): Promise<void> {
    if (this.interval === undefined || this.lastTick > this.decided) return;
    const { bus, dataset } = this.context;
    const body = [Buffer.from(JSON.stringify({ clock: new Date().toISOString() }))];
    this.lastTick = Infinity;
    this.lastTick = await publishWrite(bus, dataset, {
      channel: 'admin',
      contentType: 'application/json',
      body,
    }).then(
      ({ sequence }) => sequence,
      (error: unknown) => {
        if (!this.signal.aborted)
          logger.warn(`Could not advance the clock of ${dataset.name}: ${messageOf(error)}`);
        return 0;
      },
    );
  }
}
