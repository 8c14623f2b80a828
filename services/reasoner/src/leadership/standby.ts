import { Logger } from '@nestjs/common';
import { isExpected } from '#dataset';
import { DamageError, explainBusError, Header, Turns, type Answer, type Message } from '#events';
import { pause } from '#platform';
import { check } from '../check/check.js';
import { RepairWanted } from '../check/findings.js';
import { repair } from '../check/repair.js';
import { jsonAnswer, refusal } from '../questions/respondent.js';
import type { LeaderContext } from './leader-context.js';

const MIN_STANDBY_MS = 5000;
const MAX_STANDBY_MS = 60_000;
/** Trying again may take a tenth of a reasoner's time. */
const STANDBY_TO_ATTEMPT = 10;

const logger = new Logger('leadership');

/**
 * Holds a dataset that can't be led, in place of a term. It tells the other services why, and answers checks and
 * repairs. After a while it ends, so that a term can try again: an operator may have put a stream back.
 */
export class Standby {
  private readonly ending = new AbortController();
  private readonly jobs = new Turns();

  private constructor(
    private readonly context: LeaderContext,
    private readonly cause: DamageError | RepairWanted,
  ) {}

  /** Stands by after a term that ended in damage. Any other error is thrown on. */
  static async after(
    error: unknown,
    context: LeaderContext,
    attemptMs: number,
    signal: AbortSignal,
  ): Promise<void> {
    const cause = await context.catalog.explainGone(context.dataset, error);
    if (!(cause instanceof DamageError || cause instanceof RepairWanted)) throw cause;
    const waitMs = cause instanceof DamageError ? STANDBY_TO_ATTEMPT * attemptMs : 0;
    await new Standby(context, cause).run(Math.min(MAX_STANDBY_MS, Math.max(MIN_STANDBY_MS, waitMs)), signal);
  }

  async answer(question: Message): Promise<Answer | undefined> {
    const kind = question.header(Header.question);
    if (kind === 'check' || kind === 'repair') return this.jobs.take(() => this.examine(kind));
    return this.cause instanceof DamageError ? refusal(this.cause, 0) : undefined;
  }

  private async run(waitMs: number, signal: AbortSignal): Promise<void> {
    const { catalog, transport, respondents, metrics, dataset } = this.context;
    const { cause, ending } = this;
    if (signal.aborted) return;
    signal.addEventListener('abort', () => ending.abort(), { signal: ending.signal });
    try {
      respondents.hold(dataset, this, ending.signal);
      transport.answer(dataset, ending.signal);
      if (cause instanceof DamageError) {
        metrics.isDamaged(dataset, signal);
        if ((await catalog.notes.read(dataset, 'damage'))?.detail !== cause.message) {
          logger.warn(cause.message);
          await catalog.notes.put(dataset, 'damage', { code: cause.code, detail: cause.message });
        }
      }
      await pause(waitMs, ending.signal);
      for (let last; last !== this.jobs.last;) await (last = this.jobs.last);
    } finally {
      ending.abort();
    }
  }

  /** Nothing means "ask the next leader". */
  private async examine(kind: 'check' | 'repair'): Promise<Answer | undefined> {
    const { context, cause } = this;
    const { signal } = this.ending;
    if (signal.aborted) return undefined;
    try {
      if (kind === 'check') return jsonAnswer(await check(context, signal));
      const report = await repair(
        context,
        cause instanceof RepairWanted ? cause.findings : undefined,
        signal,
      );
      if (report.remaining.length === 0) this.ending.abort();
      return jsonAnswer(report);
    } catch (error) {
      if (this.ending.signal.aborted) return undefined;
      const explained = explainBusError(error);
      if (!isExpected(explained)) logger.error(error);
      return refusal(explained, 0);
    }
  }
}
