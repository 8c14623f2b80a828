/**
 * One workload on one set-up, from its start to the checker's verdict.
 *
 * A set-up has `ingestUrls`, `natsServers`, `natsOptions`, `hasRecords`, `logs()`, and `restart()`, which stops
 * and starts every process.
 */
import { onTestFinished } from 'vitest';
import { ANCESTOR_RULES, TestDataset } from '../../support/dataset.js';
import { plainClient } from '../../support/nats-client.js';
import { ingest, record } from '../../support/records.js';
import { waitFor } from '../../support/wait.js';
import { checkHistory, checkState } from './checker.js';
import { evidence } from './evidence.js';
import { FeedConsumer } from './feed-consumer.js';
import { contentsOf, inspect } from './inspect.js';
import { Recorder } from './recorder.js';
import { compact } from './tasks.js';
import { IDEMPOTENCY_SECONDS, Workload } from './workload.js';
import { BASE_URL } from './writes.js';

/** Snapshots and sweeps come a few seconds apart, so that they meet the faults. */
export const BUSY_HOUSEKEEPING = {
  COROLLARY_SNAPSHOT_AFTER: '200KB',
  COROLLARY_RETENTION: '6',
  COROLLARY_IDEMPOTENCY_WINDOW: String(IDEMPOTENCY_SECONDS),
};
const STALL_MS = 90_000;

/** A dataset that nobody writes to, so that no new snapshot can make up for one that the faults destroyed. */
async function createIdleDataset({ ingestUrls, hasRecords }) {
  const dataset = await waitFor(() => TestDataset.create(ingestUrls[0]));
  await dataset.add(':a :parent [ :parent :b ] .');
  if (hasRecords) await ingest(dataset, [record('item', { from: 'record-0' })]);
  await dataset.add('');
  await compact(dataset);
  return { name: dataset.name, contents: await contentsOf(dataset) };
}

export class Run {
  /** One line for each, for the evidence. */
  readonly faults = [];
  /** As the checker describes them. */
  readonly writeCuts = [];
  readonly logCuts = [];
  dataset: TestDataset;
  datasetId: string;
  workload: Workload;
  recorder: Recorder;
  private feed: FeedConsumer;
  private nats;
  private idle;
  private stopping;

  constructor(private readonly setUp) {}

  get logStream() {
    return `COROLLARY_LOG_${this.dataset.name}`;
  }

  get writeStream() {
    return `COROLLARY_WRITES_${this.dataset.name}`;
  }

  get history() {
    const { workload, recorder, feed } = this;
    return {
      writes: workload.writes,
      reads: workload.reads,
      wrongAnswers: [...workload.wrongAnswers, ...feed.wrongAnswers],
      feed,
      stored: recorder.stored,
      outcomes: recorder.outcomes,
      writeCuts: this.writeCuts,
      logCuts: this.logCuts,
      idempotencyMs: IDEMPOTENCY_SECONDS * 1000,
      idle: this.idle.contents,
    };
  }

  async start(random, beforeLoad = undefined) {
    const { setUp } = this;
    this.idle = await createIdleDataset(setUp);
    this.dataset = await waitFor(() => TestDataset.create(setUp.ingestUrls[0], { baseUrl: BASE_URL }));
    const { name } = this.dataset;
    this.recorder = await Recorder.start(name, setUp);
    this.nats = await plainClient(setUp.natsServers, setUp.natsOptions);
    onTestFinished(() => this.stopClients().then(() => this.nats.connection.close()));
    await this.dataset.putRules(ANCESTOR_RULES);
    this.datasetId = (await this.recorder.message(this.logStream, { seq: 1 })).header.get(
      'Corollary-Dataset-Id',
    );
    await beforeLoad?.(this.dataset);
    const datasetUrls = setUp.ingestUrls.map((url) => `${url}/${name}`);
    this.feed = new FeedConsumer(datasetUrls, () => this.recorder.stateOf(this.logStream), random.fork());
    this.workload = new Workload(name, setUp.ingestUrls, this.nats, random.fork());
    this.workload.start({ records: setUp.hasRecords });
    await this.progress();
    return this;
  }

  /** Resolves as soon as writes and reads work again. */
  async progress() {
    const now = performance.now();
    await this.until('writes and reads work', () => this.workload.hasWorkedSince(now));
  }

  /** Holds the writes, and resolves with the last revision once all have their outcomes and those are noted. */
  async drain() {
    const { workload, recorder, feed } = this;
    await workload.holdWrites();
    const { revision } = await this.until('a write is answered', () => workload.write());
    const last = await this.until('the last outcome is noted', () =>
      recorder.outcomes.findLast((outcome) => outcome.revision === revision),
    );
    await this.until('the last write is noted', () => recorder.stored.at(-1).sequence >= last.writeSequence);
    await this.until('the feed catches up', () => feed.position >= revision);
    return revision;
  }

  /** Resolves with the findings, from before and after a full restart. */
  async judge() {
    await this.drain();
    await this.stopClients();
    const { history, setUp, dataset, idle } = this;
    const checkNow = async () => checkState(history, await inspect(setUp, dataset.name, idle.name));
    const findings = [...checkHistory(history), ...(await checkNow())];
    await setUp.restart();
    findings.push(...(await checkNow()).map((finding) => `After a full restart: ${finding}`));
    for (const { name } of [dataset, idle])
      await this.until(`${name} takes a write after a full restart`, () =>
        new TestDataset(setUp.ingestUrls[0], name).add(''),
      );
    return findings;
  }

  until(what: string, condition) {
    return waitFor(condition, STALL_MS).catch((cause) => {
      throw new Error(`Waited in vain until ${what}.`, { cause });
    });
  }

  async evidence() {
    return evidence(this.faults, this.workload, this.nats, this.setUp.logs());
  }

  private stopClients() {
    return (this.stopping ??= Promise.all([this.workload?.stop(), this.feed?.stop(), this.recorder.stop()]));
  }
}
