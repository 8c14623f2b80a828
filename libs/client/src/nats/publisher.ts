import { context } from '@opentelemetry/api';
import type { Receipt } from '#dataset/answers';
import {
  Bucket,
  checkDatasetName,
  Header,
  isStreamMissing,
  isUnanswered,
  OutcomeWatcher,
  packBody,
  persist,
  Stream,
  Subject,
  toNatsHeaders,
  traceHeaders,
  type Bus,
} from '#events/client';
import { RDF_PATCH_MEDIA_TYPE, type Warning } from '#rdf/portable';
import { patchText, type ChangeSource, type Quads } from '../change.js';
import { checkWrite } from '../endpoint.js';
import { errorOfProblem } from '../errors.js';
import { checkHeaderValue } from '../http/credentials.js';
import { signalOf, SPARQL_SCOPE, withWarnings } from '../option-checks.js';
import type { CallOptions, SparqlOptions, WriteOptions } from '../options.js';
import { randomId } from '../random-id.js';
import { sparqlText, type SparqlSource } from '../sparql.js';
import { checkText } from '../terms.js';
import { namedError } from './failures.js';
import { findDataset } from './find-dataset.js';

/** A write that is durable, and will have an outcome. */
export interface Published {
  /** The idempotency key, which is the `writeId` of the outcome. */
  readonly writeId: string;
  /** Its place in the write stream. */
  readonly sequence: number;
  /** JetStream already had a write with this key, and kept that one. */
  readonly duplicate: boolean;
  /** Of the call's options, where there are any. The receipt has these and the rest. */
  readonly warnings?: readonly Warning[];
}

/** Writes to one dataset through JetStream. It works while no reasoner is running. */
export class Publisher {
  private lastPacked: Promise<unknown> = Promise.resolve();
  private watcher: Promise<OutcomeWatcher> | undefined;

  /** @internal */
  constructor(
    private readonly bus: Bus,
    readonly dataset: string,
    private readonly closed: AbortSignal,
  ) {}

  async write(change: ChangeSource | Quads, options: WriteOptions = {}): Promise<Published> {
    const warnings = checkWrite(options);
    const patch = patchText(change, (warning) => warnings.push(warning));
    return withWarnings(await this.publish(RDF_PATCH_MEDIA_TYPE, patch, options), warnings);
  }

  async update(
    update: SparqlSource,
    options: WriteOptions & Pick<SparqlOptions, 'parameters'> = {},
  ): Promise<Published> {
    const warnings = checkWrite(options, ['parameters'], SPARQL_SCOPE);
    const text = sparqlText(update, options.parameters);
    return withWarnings(await this.publish('application/sparql-update', text, options), warnings);
  }

  /** Waits for the write's commit, or throws its rejection. This needs the right to read the log. */
  async outcome(published: Published, options: CallOptions = {}): Promise<Receipt> {
    const signal = signalOf(options) ?? this.closed;
    try {
      const outcome = await (
        await this.watch()
      ).outcomeOf({ sequence: published.sequence, id: published.writeId }, signal);
      const detail = "This write's outcome has been trimmed from the log.";
      if (!outcome) throw errorOfProblem({ status: 410, code: 'outcome-gone', detail });
      if (!outcome.isCommit) throw errorOfProblem(await outcome.problem());
      const { asserted, inferred, warnings } = outcome.receipt;
      const receipt = {
        revision: outcome.message.sequence,
        asserted,
        inferred,
        ...(warnings && { warnings }),
      };
      return withWarnings(receipt, published.warnings ?? []);
    } catch (error) {
      throw namedError(error, this.dataset);
    }
  }

  private async publish(mediaType: string, text: string, options: WriteOptions): Promise<Published> {
    const { bus, dataset } = this;
    const { idempotencyKey: writeId = randomId(), ifRevision, signal } = options;
    signal?.throwIfAborted();
    const values = {
      ...traceHeaders(context.active()),
      [Header.messageId]: checkHeaderValue('An idempotency key', writeId),
      [Header.contentType]: mediaType,
      [Header.ifRevision]: ifRevision?.toString(),
    };
    const body = Buffer.from(checkText(text));
    try {
      const subject = Subject.write(checkDatasetName(dataset));
      // In turn, so that a small write does not overtake a large one that is still on its way to the Object Store.
      const packing = this.lastPacked.then(() => packBody(bus, Bucket.uploads(dataset), [body]));
      this.lastPacked = packing.catch(() => undefined);
      const packed = await packing;
      const headers = toNatsHeaders({ ...values, ...packed.headers });
      const send = (): ReturnType<Bus['publish']> => bus.publish(subject, packed.data, headers);
      const { seq, duplicate } = await persist(() => send().catch((error: unknown) => this.diagnose(error)), {
        signal,
      });
      return { writeId, sequence: seq, duplicate };
    } catch (error) {
      throw namedError(error, dataset);
    }
  }

  /** Nobody answers a publish to a dataset that does not exist, just as during an outage. */
  private async diagnose(error: unknown): Promise<never> {
    if (isUnanswered(error)) {
      const answer = await this.bus.manager.streams
        .info(Stream.writes(this.dataset))
        .catch((reason: unknown) => reason);
      if (isStreamMissing(answer)) throw answer;
    }
    throw error;
  }

  private watch(): Promise<OutcomeWatcher> {
    const forget = (): void => (this.watcher = undefined);
    const start = async (): Promise<OutcomeWatcher> => {
      const watcher = await OutcomeWatcher.start(this.bus, await findDataset(this.bus, this.dataset));
      this.closed.addEventListener('abort', () => watcher.close(), { signal: watcher.stopped });
      watcher.stopped.addEventListener('abort', forget);
      return watcher;
    };
    if (!this.watcher) (this.watcher = start()).catch(forget);
    return this.watcher;
  }
}
