/**
 * One term of leading one dataset: recover, then take writes in stream order and publish one outcome for each.
 * Any failure ends the term and throws its state away; the next term recovers from the log.
 */
import { setMaxListeners } from 'node:events';
import {
  channelOf,
  follow,
  failSpan,
  Processing,
  isOutOfStorage,
  OutcomePublisher,
  streamBounds,
  Subject,
  writeStream,
  type Message,
} from '#events';
import { documentLimits, fetchPolicy } from '#platform';
import { Logger } from '@nestjs/common';
import { context as activeContext } from '@opentelemetry/api';
import { Clock } from './clock.js';
import { CrashGuard } from './crash-guard.js';
import { DatasetThread, ThreadCrashError } from './dataset-thread.js';
import { Housekeeping } from './housekeeping.js';
import type { LeaderContext } from './leader-context.js';
import { OutcomePipeline } from './outcome-pipeline.js';
import { OntologyRefresher, serveRegistry } from './registry-link.js';
import { Respondent } from './respondent.js';
import { recover } from './recover.js';
import type { Decision } from './worker/protocol.js';
import { writeRequestOf } from './write-request.js';

const logger = new Logger('leader');

function sizeOf(chunks: readonly Uint8Array[]): number {
  return chunks.reduce((sum, { length }) => sum + length, 0);
}

export class Leader {
  private readonly ending = new AbortController();
  private readonly draining = new AbortController();
  private readonly thread: DatasetThread;
  private readonly crashGuard: CrashGuard;
  private pipeline: OutcomePipeline | undefined;
  /** The write that was first in line when the term began, and may be what ended the last one. */
  private suspect: number | undefined;
  private failure: { error: unknown; decision?: Decision } | undefined;
  private submitted = 0;
  private finishesBacklog = false;

  constructor(private readonly context: LeaderContext) {
    const { dataset, config } = context;
    setMaxListeners(0, this.ending.signal);
    this.crashGuard = new CrashGuard(context);
    const setup = {
      datasetId: dataset.id,
      settings: dataset.settings,
      limits: documentLimits(config),
      maxTextSize: config.maxTextSize,
      queryMemory: config.queryMemory,
      fetchPolicy: fetchPolicy(config),
      registryPort: serveRegistry(context, (error) => this.fail(error), this.ending.signal),
    };
    this.thread = new DatasetThread(
      setup,
      (line) => logger.log(`${dataset.name}: ${line}`),
      (error) => this.fail(error),
    );
  }

  /** Resolves after `drain` or `abort`, and rejects on a failure. */
  async run(): Promise<void> {
    try {
      await this.lead();
    } catch (error) {
      if (!this.ending.signal.aborted) this.fail(error);
    }
    this.abort();
    if (this.pipeline) logger.log(`Stopped leading ${this.context.dataset.name}.`);
    await this.judge().catch(() => undefined);
    if (this.failure) throw this.failure.error;
  }

  /** Takes no more writes, or with `backlog` only those already published, and finishes the ones it has. */
  drain({ backlog }: { backlog: boolean }): void {
    this.finishesBacklog = backlog;
    this.draining.abort();
  }

  abort(): void {
    this.draining.abort();
    this.ending.abort();
    void this.thread.terminate();
  }

  /** Resolves when the next write may follow. */
  async submit(message: Message): Promise<void> {
    const { pipeline } = this;
    if (!pipeline) throw new Error('A write came before the dataset was recovered.');
    const processing = new Processing(message);
    const isSuspect = message.sequence === this.suspect;
    const refusal = isSuspect ? await this.crashGuard.admit(message.sequence) : undefined;
    const request = await writeRequestOf(this.context, message, channelOf(message), refusal);
    const bytes = sizeOf(request.body);
    void this.observe(
      pipeline.add(this.thread.call('decide', request), bytes, processing),
      message,
      processing,
    );
    this.submitted = message.sequence;
    await (isSuspect ? pipeline.allStored : pipeline.room());
    if (isSuspect) this.suspect = undefined;
  }

  private async lead(): Promise<void> {
    const { context, thread } = this;
    const { bus, transport, dataset } = context;
    const { signal } = this.ending;
    const stream = writeStream(dataset);
    const recovered = await recover(context, thread, signal);
    const { position, correction, clockInterval } = await thread.call('open');
    this.submitted = position.writeSequence;
    if ((await streamBounds(bus, stream)).last > this.submitted) this.suspect = this.submitted + 1;

    const publisher = await OutcomePublisher.open(bus, dataset, position.sequence);
    const clock = new Clock(context, signal);
    const onStored = (decision: Decision): void => {
      clock.follow(decision.clockInterval, decision.writeSequence);
      housekeeping.noteOutcome(sizeOf(decision.body));
    };
    const pipeline = (this.pipeline = new OutcomePipeline(publisher, onStored, (error, decision) =>
      this.fail(error, decision),
    ));
    if (correction) pipeline.add(Promise.resolve(correction), 0).catch(() => undefined);
    const housekeeping = new Housekeeping(context, thread, () => pipeline.allStored, recovered, signal);
    clock.follow(clockInterval, position.writeSequence);
    void clock.tick();
    const confirm = (): Promise<void> =>
      pipeline.allStored
        .then(() => publisher.confirmLeadership())
        .catch((error: unknown) => {
          this.fail(error);
          throw error;
        });
    transport.answer(
      Subject.ask(dataset.name),
      new Respondent(context, thread, housekeeping, new OntologyRefresher(context, thread, signal), confirm),
      signal,
    );
    context.metrics.leads(dataset, thread, signal);
    logger.log(`Leading ${dataset.name} from revision ${position.revision}.`);

    await transport.dispatch(
      follow(bus, { stream, after: this.submitted, signal: this.draining.signal }),
      this,
    );
    if (this.finishesBacklog) {
      const { last } = await streamBounds(bus, stream);
      await transport.dispatch(follow(bus, { stream, after: this.submitted, until: last, signal }), this);
    }
    await pipeline.allStored;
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

  private fail(error: unknown, decision?: Decision): void {
    if (!this.ending.signal.aborted) this.failure = { error, decision };
    this.abort();
  }

  /** Leaves word for the next term on whether a write is to blame for the end of this one. */
  private async judge(): Promise<void> {
    const { error, decision } = this.failure ?? {};
    if (isOutOfStorage(error) && decision) await this.crashGuard.condemn(decision.writeSequence);
    else if (this.suspect !== undefined && !(error instanceof ThreadCrashError))
      await this.crashGuard.acquit();
  }
}
