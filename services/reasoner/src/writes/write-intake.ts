import { Logger } from '@nestjs/common';
import { context as activeContext } from '@opentelemetry/api';
import type { Problem, StampedWrite } from '#dataset';
import {
  channelOf,
  failSpan,
  Header,
  isOutOfStorage,
  Message,
  Processing,
  refusalOf,
  STORAGE_FULL,
  Subject,
  writeLost,
} from '#events';
import type { LeaderContext } from '../leadership/leader-context.js';
import { ThreadCrashError, type DatasetThread } from '../thread/dataset-thread.js';
import { sizeOf, type Decision } from '../worker/protocol.js';
import { CrashGuard } from './crash-guard.js';
import type { OutcomePipeline } from './outcome-pipeline.js';
import { RepeatGuard } from './repeat-guard.js';
import { writeRequestOf } from './write-request.js';

const logger = new Logger('leader');

/** Hands each message of the write stream to the dataset's thread, so that each gets one outcome. */
export class WriteIntake {
  readonly repeats = new RepeatGuard();
  private readonly crashGuard: CrashGuard;
  /** The first write that was already waiting when the term began may be what ended the last one. */
  private isSuspicious: boolean;
  private readonly holds: Promise<void>[] = [];

  /**
   * @param submitted The last message that needs no more work.
   * @param decided The highest write sequence in the log when the term began.
   * @param waiting The last write that was in the stream then.
   */
  constructor(
    private readonly context: LeaderContext,
    private readonly thread: DatasetThread,
    private readonly pipeline: OutcomePipeline,
    public submitted: StampedWrite,
    private readonly decided: number,
    private readonly waiting: number,
  ) {
    this.crashGuard = new CrashGuard(context);
    this.isSuspicious = waiting > submitted.sequence;
  }

  /** Takes no write before then, and none at all if that fails. */
  holdUntil(release: Promise<void>): void {
    this.holds.push(release);
  }

  /** Resolves when the next write may follow. */
  async submit(message: Message, lost?: Problem): Promise<void> {
    while (this.holds.length > 0) await this.holds.shift();
    const { pipeline } = this;
    const { sequence } = message;
    if (sequence <= this.decided && message.header(Header.placeholder) !== undefined) {
      this.submitted = message;
      return;
    }
    const processing = new Processing(message);
    const isSuspect = this.isSuspicious && sequence <= this.waiting;
    const refusal =
      lost ??
      this.repeats.refusalOf(message) ??
      (isSuspect ? await this.crashGuard.admit(sequence) : undefined);
    const request = await writeRequestOf(this.context, message, channelOf(message), refusal);
    const bytes = sizeOf(request.body);
    void this.observe(
      pipeline.add(this.thread.call('decide', request), bytes, processing),
      message,
      processing,
    );
    this.submitted = message;
    await (isSuspect ? pipeline.allStored : pipeline.room());
    this.isSuspicious = false;
  }

  /** Writes that NATS acknowledged and then lost are rejected, so that their publishers can tell. */
  async submitLost(first: number, last: number): Promise<void> {
    const { name } = this.context.dataset;
    const from = Math.max(first, this.decided + 1, this.submitted.sequence + 1);
    if (from <= last)
      logger.warn(`The write stream of ${name} has lost writes ${from} to ${last} before their turn.`);
    const delivery = { subject: Subject.write(name), data: new Uint8Array() };
    for (let sequence = from; sequence <= last; sequence++) {
      const message = new Message(delivery, () => undefined, sequence, this.submitted.stamp);
      await this.submit(message, writeLost(sequence).problem);
    }
  }

  /** Notes in the catalog whether a write caused the end of this term, so that the next can reject it if so. */
  async judge(error: unknown, decision: Decision | undefined): Promise<void> {
    const refusal = isOutOfStorage(error) ? STORAGE_FULL : refusalOf(error, "this write's commit");
    const isWritesFault =
      refusal?.status === STORAGE_FULL.status && decision?.lastWrite && !decision.isUnprompted;
    if (isWritesFault) await this.crashGuard.condemn(decision.lastWrite.sequence, refusal);
    else if (this.isSuspicious && !(error instanceof ThreadCrashError)) await this.crashGuard.acquit();
  }

  private async observe(
    stored: Promise<Decision>,
    write: Message,
    { span, context }: Processing,
  ): Promise<void> {
    const { metrics, dataset } = this.context;
    const decision = await stored.catch(() => undefined);
    if (decision) metrics.stored(dataset, decision, write.time);
    const code = decision ? decision.code : 'leader-stopped';
    if (code !== undefined) failSpan(span, code);
    if (decision?.code)
      activeContext.with(context, () =>
        logger.log(`Rejected write ${write.sequence} of ${dataset.name}: ${decision.code ?? ''}.`),
      );
    span.setAttribute('corollary.revision', decision?.sequence ?? 0).end();
  }
}
