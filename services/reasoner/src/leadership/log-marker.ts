import { Logger } from '@nestjs/common';
import { messageOf, type OutcomePlace } from '#dataset';
import { entryKey, isServing, persist, type Notes } from '#events';
import { pause } from '#platform';
import type { LeaderContext } from './leader-context.js';

const MARK_EVERY_MS = 1000;

const logger = new Logger('leader');

/** Notes in the catalog how far the log has come, beside the writes. A log that loses its tail can't show that itself. */
export class LogMarker {
  private reached: OutcomePlace | undefined;
  private marked = 0;
  private isRunning = false;

  constructor(
    private readonly context: LeaderContext,
    private readonly signal: AbortSignal,
  ) {}

  note({ sequence, writeSequence, lastWrite }: OutcomePlace): void {
    this.reached = { sequence, writeSequence, lastWrite };
    if (!this.isRunning) void this.run();
  }

  /** A mark never goes down, whoever wrote the last one. */
  async flush(): Promise<void> {
    const { catalog, dataset } = this.context;
    const key = entryKey(dataset, 'mark');
    const mark = this.reached;
    while (mark && mark.sequence > this.marked) {
      const entry = await catalog.entries.get<Notes['mark']>(key);
      if (!catalog.known.some((known) => known.id === dataset.id && isServing(known))) return;
      const isPassed = (entry?.value.sequence ?? 0) >= mark.sequence;
      if (isPassed || (await persist(() => catalog.entries.swap(key, mark, entry?.revision))))
        this.marked = Math.max(this.marked, mark.sequence);
    }
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    while ((this.reached?.sequence ?? 0) > this.marked && !this.signal.aborted) {
      await this.flush().catch((error: unknown) =>
        logger.debug(`Could not mark the log of ${this.context.dataset.name}: ${messageOf(error)}`),
      );
      await pause(MARK_EVERY_MS, this.signal);
    }
    this.isRunning = false;
  }
}
