/**
 * Leads one dataset for one term: from taking its lease until a handover or a failure. It rebuilds the dataset from
 * the log, sets up the parts that a write passes through, and tells the transport where in the write stream to begin.
 * Any failure ends the term and throws its state away; the next term rebuilds it.
 */
import { setMaxListeners } from 'node:events';
import { Logger } from '@nestjs/common';
import type { StampedWrite } from '#dataset';
import {
  Bucket,
  DamageError,
  inspectStream,
  logStream,
  ObjectBucket,
  OutcomePublisher,
  storedMessage,
  streamBounds,
  StreamGoneError,
  writeStream,
  type StreamCondition,
  type StreamIdentity,
} from '#events';
import { RecordHistory } from '#records/server';
import { Respondent } from '../questions/respondent.js';
import type { DatasetThread } from '../thread/dataset-thread.js';
import { OntologyRefresher } from '../thread/registry-link.js';
import { startThread } from '../thread/start-thread.js';
import type { Decision, Opening } from '../worker/protocol.js';
import { OutcomePipeline } from '../writes/outcome-pipeline.js';
import { lastWriteAt, resumeWrites } from '../writes/write-cursor.js';
import { WriteIntake } from '../writes/write-intake.js';
import { Clock } from './clock.js';
import { Housekeeping } from './housekeeping.js';
import type { LeaderContext } from './leader-context.js';
import { LogMarker } from './log-marker.js';
import { recover } from './recover.js';
import { auditStreams, type AuditedTerm } from './stream-audit.js';

const logger = new Logger('leader');

/** A dataset that is recovered, and ready for writes. */
export interface OpenTerm extends Opening, AuditedTerm {
  readonly housekeeping: Housekeeping;
}

/** Gives the sequence of the write stream after which the undecided writes lie. */
type Resume = (writes: StreamCondition, decided: number, lastWrite: StampedWrite) => Promise<number>;

export class Leader {
  private readonly ending = new AbortController();
  private readonly draining = new AbortController();
  private readonly thread: DatasetThread;
  private readonly marker: LogMarker;
  private readonly clock: Clock;
  private intake: WriteIntake | undefined;
  private failure: { error: unknown; decision?: Decision } | undefined;
  private finishesBacklog = false;

  constructor(private readonly context: LeaderContext) {
    const { signal } = this.ending;
    setMaxListeners(0, signal);
    this.thread = startThread(context, (error) => this.fail(error), signal);
    this.marker = new LogMarker(context, signal);
    this.clock = new Clock(context, signal);
  }

  /** Resolves after `drain` or `abort`, and rejects on a failure. */
  run(): Promise<void> {
    return this.runWith(
      (...found) => resumeWrites(this.context, ...found),
      (term) => this.lead(term),
    );
  }

  /** A term that does some other work with the recovered dataset, as a repair does. */
  async runWith(resume: Resume, work: (term: OpenTerm) => Promise<void>): Promise<void> {
    try {
      await work(await this.open(resume));
    } catch (error) {
      this.fail(error);
    }
    this.abort();
    if (this.intake) logger.log(`Stopped leading ${this.context.dataset.name}.`);
    await Promise.allSettled([
      this.marker.flush(),
      this.intake?.judge(this.failure?.error, this.failure?.decision),
    ]);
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
  }

  private async open(resume: Resume): Promise<OpenTerm> {
    const { context, thread } = this;
    const { bus, dataset } = context;
    const { signal } = this.ending;
    const log = await this.requireStores();
    const recovered = await recover(context, thread, signal);
    const { place } = recovered;
    const writes = await inspectStream(bus, writeStream(dataset));
    const lastWrite = await lastWriteAt(context, place, writes.state === 'sound');
    const after = await resume(writes, place.writeSequence, lastWrite);
    // The log's last message is what tells everyone else which write it has reached.
    const isEndGone =
      place.sequence > 0 && !(await storedMessage(bus, logStream(dataset).name, place.sequence));
    const opening = await thread.call('open', lastWrite, isEndGone);
    // A snapshot leads past lost commits, but has only the last version of each record.
    const { recordsFrom = Infinity } = opening.position;
    const history = new RecordHistory(bus, context.catalog, dataset);
    await history.beginNoting(log.first);
    const hasLost = log.holes > 0 || isEndGone || (await history.firstUnarchived(log.first)) !== undefined;
    if (recordsFrom < place.sequence && hasLost)
      throw new DamageError(
        dataset,
        `The log of ${dataset.name} has lost commits, and with them history of its records.`,
      );

    const publisher = await OutcomePublisher.open(bus, dataset, place.sequence);
    const onStored = (decision: Decision): void => {
      this.marker.note(decision);
      this.clock.follow(decision.clockInterval, decision.writeSequence);
      housekeeping.noteOutcome(decision);
    };
    const pipeline = new OutcomePipeline(publisher, onStored, (error, decision) =>
      this.fail(error, decision),
    );
    const housekeeping = new Housekeeping(
      context,
      thread,
      () => pipeline.allStored,
      recovered,
      lastWrite,
      signal,
    );
    const submitted = { sequence: after, stamp: lastWrite.stamp };
    const intake = new WriteIntake(context, thread, pipeline, submitted, place.writeSequence, writes.last);
    this.intake = intake;
    this.marker.note({ ...place, lastWrite });
    if (opening.correction) pipeline.add(Promise.resolve(opening.correction), 0).catch(() => undefined);
    await intake.repeats.load(context, writes.holes > 0, lastWrite, signal);
    return { ...opening, writes, intake, pipeline, publisher, housekeeping, signal };
  }

  /** Returns the condition of the log. */
  private async requireStores(): Promise<StreamCondition> {
    const { bus, dataset } = this.context;
    const sound = async (stream: StreamIdentity): Promise<StreamCondition> => {
      const condition = await inspectStream(bus, stream);
      if (condition.state === 'sound') return condition;
      if (condition.state !== 'stopped') throw new StreamGoneError(stream.name);
      throw new DamageError(dataset, `The stream ${stream.name} has stopped on all its servers.`);
    };
    await sound({ name: new ObjectBucket(bus, Bucket.objects(dataset.name)).stream, id: dataset.id });
    return sound(logStream(dataset));
  }

  private async lead(term: OpenTerm): Promise<void> {
    const { context, thread } = this;
    const { bus, catalog, transport, dataset } = context;
    const { intake, pipeline, publisher, housekeeping, position, signal } = term;
    await catalog.notes.clearDamage(dataset);
    this.clock.follow(term.clockInterval, position.writeSequence);
    void this.clock.tick();
    const fail = (error: unknown): never => {
      this.fail(error);
      throw error;
    };
    const confirm = (): Promise<void> =>
      pipeline.allStored.then(() => publisher.confirmLeadership()).catch(fail);
    const ontologies = new OntologyRefresher(context, thread, signal);
    const respondent = new Respondent(context, thread, housekeeping, ontologies, { confirm, fail });
    context.respondents.hold(dataset, respondent, signal);
    context.intakes.hold(dataset, intake, signal);
    transport.answer(dataset, signal);
    auditStreams(context, term, (error) => this.fail(error));
    context.metrics.leads(dataset, thread, signal);
    logger.log(`Leading ${dataset.name} from revision ${position.revision}.`);

    const stream = writeStream(dataset);
    const onGap = intake.submitLost.bind(intake);
    const consume = (range: { until?: number; signal: AbortSignal }): Promise<void> =>
      transport.consume(dataset, { stream, after: intake.submitted.sequence, onGap, ...range });
    await consume({ signal: this.draining.signal });
    if (this.finishesBacklog) await consume({ until: (await streamBounds(bus, stream)).last, signal });
    await pipeline.allStored;
  }

  private fail(error: unknown, decision?: Decision): void {
    if (!this.ending.signal.aborted) this.failure = { error, decision };
    this.abort();
  }
}
