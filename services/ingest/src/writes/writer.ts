import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { problem, ProblemError, type Receipt, type SkippedLine, type WriteChannel } from '#dataset';
import {
  Bus,
  Catalog,
  Header,
  MAX_WRITE_ID_LENGTH,
  OutcomeWatcher,
  publishWrite,
  receivedTrace,
  writeHeaderValues,
  type Dataset,
  type Outcome,
  type Write,
} from '#events';
import { CONFIG, flag, warningsHeader, type Config, type Exchange } from '#platform';
import { CorollaryError, type ByteSource, type Warning } from '#rdf';
import { Questions } from '../reasoning/questions.js';
import { DatasetWrites } from './dataset-writes.js';

export interface Submission {
  readonly channel: WriteChannel;
  readonly contentType?: string;
  readonly options?: Record<string, string | readonly string[] | undefined>;
  readonly body: ByteSource;
  /** Of the request's body, where the route has read that itself. */
  readonly warnings?: readonly Warning[];
}

export interface PublicReceipt extends Omit<Receipt, 'created' | 'skipped'> {
  readonly revision: number;
  readonly skipped?: readonly SkippedLine[];
}

/** Shapes the answer to a committed write, for a route whose answer is not just the receipt. */
export type Answering = (receipt: PublicReceipt, outcome: Outcome) => unknown;

/** Publishes a request to its dataset's write stream, waits for the outcome in the log, and answers with that. */
@Injectable()
export class Writer implements OnApplicationShutdown {
  private readonly watchers = new Map<string, Promise<DatasetWrites>>();

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
    private readonly questions: Questions,
  ) {
    catalog.notes.on('damage', (id, { code, detail }) => {
      const message = `${detail} A write that is already stored gets its outcome after that.`;
      const reason = new CorollaryError('unavailable', code, message);
      this.watchers.get(id)?.then(
        ({ watcher }) => watcher.close(reason),
        () => undefined,
      );
    });
  }

  async onApplicationShutdown(): Promise<void> {
    for (const result of await Promise.allSettled(this.watchers.values())) {
      if (result.status === 'fulfilled') result.value.watcher.close();
    }
  }

  /** Return the result from the handler. Honours the options that every write has. */
  async write(
    exchange: Exchange,
    submission: Submission,
    answer: Answering = (receipt) => receipt,
  ): Promise<unknown> {
    const dataset = await this.catalog.getActive(exchange.datasetName);
    const isDryRun = flag(await optionParameters(exchange), 'dryRun', false);
    const [id, ifRevision] = [idempotencyKey(exchange), exchange.header(Header.ifRevision)];
    const warnings = [...exchange.unusedOptions({ isChange: true }), ...(submission.warnings ?? [])];
    const write = {
      channel: submission.channel,
      contentType: submission.contentType,
      body: submission.body,
      options: encodeOptions(submission.options),
      id,
      ifRevision,
      warnings: warnings.length === 0 ? undefined : warningsHeader(warnings),
      trace: receivedTrace(exchange),
    };
    if (isDryRun) {
      const headers = writeHeaderValues(dataset, write);
      return this.questions.relay(exchange, { kind: `dry-run-${write.channel}`, headers, body: write.body });
    }

    await this.catalog.notes.requireUndamaged(dataset);
    try {
      let writes = await this.writesOf(dataset);
      if (writes.watcher.stopped.aborted) writes = await this.writesOf(dataset);
      return await writes.watcher.use(() => this.submit(exchange, writes, write, answer));
    } catch (error) {
      throw await this.catalog.explainGone(dataset, error);
    }
  }

  private async submit(
    exchange: Exchange,
    writes: DatasetWrites,
    write: Write,
    answer: Answering,
  ): Promise<unknown> {
    const { dataset } = writes.watcher;
    const decided = writes.watcher.writeSequence;
    const published = await writes.admit(this.config, () => publishWrite(this.bus, dataset, write));
    const { sequence, id, isRepeat } = published;
    const isReused = sequence <= decided && !isRepeat;
    const location = `${exchange.serverUrl}/${dataset.name}/writes/${sequence}${isReused ? `?id=${encodeURIComponent(id)}` : ''}`;
    if (/(^|[,;\s])respond-async($|[,;\s])/i.test(exchange.header('prefer') ?? '')) {
      exchange.status(202).setHeader('Location', location).setHeader('Preference-Applied', 'respond-async');
      return { status: 'pending', location };
    }
    exchange.abortAfter(this.config.writeWait, () => {
      const detail = `The write is stored and will be applied, but has no outcome after ${this.config.writeWait} s. Ask ${location} for it.`;
      return new ProblemError(problem(503, 'write-pending', detail, { location }), { Location: location });
    });
    const outcome = await writes.watcher.outcomeOf(published, exchange.signal);
    const receipt = await receiptOf(exchange, outcome);
    if (outcome?.receipt.created) exchange.status(201);
    return outcome && answer(receipt, outcome);
  }

  private writesOf(dataset: Dataset): Promise<DatasetWrites> {
    let writes = this.watchers.get(dataset.id);
    if (writes) return writes;
    const forget = (): void => void this.watchers.delete(dataset.id);
    writes = OutcomeWatcher.start(this.bus, dataset).then((watcher) => {
      watcher.stopped.addEventListener('abort', forget);
      return new DatasetWrites(this.bus, watcher);
    });
    writes.catch(forget);
    this.watchers.set(dataset.id, writes);
    return writes;
  }
}

/** A form's fields count too, but only where the route has read the body as a form. */
function optionParameters(exchange: Exchange): Promise<URLSearchParams> {
  return exchange.hasReadForm ? exchange.parameters() : Promise.resolve(exchange.query);
}

function encodeOptions(options: Submission['options'] = {}): string {
  const pairs = Object.entries(options).flatMap(([name, values = []]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  );
  return new URLSearchParams(pairs).toString();
}

function idempotencyKey(exchange: Exchange): string | undefined {
  const key = exchange.header('idempotency-key');
  if (key === undefined || (key !== '' && key.length <= MAX_WRITE_ID_LENGTH)) return key;
  throw new CorollaryError(
    'invalid',
    'invalid-idempotency-key',
    `An Idempotency-Key has 1 to ${MAX_WRITE_ID_LENGTH} characters.`,
  );
}

/** Throws a rejection's problem. */
export async function receiptOf(exchange: Exchange, outcome: Outcome | undefined): Promise<PublicReceipt> {
  if (!outcome)
    throw new ProblemError(
      problem(410, 'outcome-gone', "This write's outcome has been trimmed from the log."),
    );
  if (!outcome.isCommit) throw new ProblemError(await outcome.problem());
  const revision = outcome.message.sequence;
  const { asserted, inferred, count, tripleCount, quadCount, skipped, warnings } = outcome.receipt;
  const lines = skipped === undefined ? undefined : ((await outcome.commitHeaders()).skipped ?? []);
  exchange.setRevision(revision).warn(warnings);
  return { revision, asserted, inferred, count, tripleCount, quadCount, skipped: lines, warnings };
}
