import { randomUUID } from 'node:crypto';
import { ROOT_CONTEXT, SpanKind, trace } from '@opentelemetry/api';
import { FORMAT_VERSION, PROBLEM_MEDIA_TYPE, type OutcomePlace, type Receipt } from '#dataset';
import { asciiJson, RDF_PATCH_MEDIA_TYPE } from '#rdf';
import { logStream, type Dataset } from '../catalog/dataset.js';
import type { Bus } from '../connection/bus.js';
import type { HeaderValues } from '../connection/message.js';
import { Bucket, Header, ObjectName, Subject } from '../connection/names.js';
import {
  failSpan,
  messagingAttributes,
  traceHeaders,
  tracer,
  type Processing,
} from '../connection/tracing.js';
import { packBody } from '../storage/bodies.js';
import { StreamRewoundError } from '../storage/follow.js';
import { storedMessage, streamBounds } from '../storage/streams.js';
import { DeposedError, FencedAppender } from './fenced-appender.js';

export interface NewOutcome extends OutcomePlace {
  readonly writeId: string;
  readonly time: string;
  /** Only a commit has one. */
  readonly receipt?: Receipt;
  readonly body: readonly Uint8Array[];
  /** No write asked for it. */
  readonly isUnprompted?: boolean;
}

/** Publishes one leader's outcomes, fenced so that a deposed leader can't add to the log. */
export class OutcomePublisher {
  private readonly leaderId = randomUUID();
  private readonly opened: number;

  private constructor(
    private readonly bus: Bus,
    private readonly dataset: Dataset,
    private readonly log: FencedAppender,
  ) {
    this.opened = log.last;
  }

  /** @param last The last outcome that the leader has replayed. */
  static async open(bus: Bus, dataset: Dataset, last: number): Promise<OutcomePublisher> {
    return new OutcomePublisher(bus, dataset, await FencedAppender.open(bus, logStream(dataset).name, last));
  }

  /** Resolves once the outcome is on its way; only then may the next one be sent. */
  async send(outcome: NewOutcome, write: Processing | undefined): Promise<{ stored: Promise<void> }> {
    const { bus, dataset } = this;
    const packed = await packBody(bus, Bucket.objects(dataset.name), outcome.body, () =>
      ObjectName.outcome(outcome.sequence),
    );
    const subject = Subject[outcome.receipt ? 'commit' : 'reject'](dataset.name);
    const attributes = messagingAttributes('send', subject, this.messageId(outcome.sequence));
    const span = tracer.startSpan(
      `send ${subject}`,
      { kind: SpanKind.PRODUCER, attributes },
      write?.context ?? ROOT_CONTEXT,
    );
    const traced = traceHeaders(trace.setSpan(ROOT_CONTEXT, span), write?.received);
    const headers = [
      this.headersOf(outcome),
      Header.traceparent in traced ? traced : { [Header.traceparent]: newTraceparent() },
      packed.headers,
    ];
    const stored = this.log.append({ subject, data: packed.data, headers });
    void stored.catch(() => failSpan(span, 'not-stored')).finally(() => span.end());
    return { stored };
  }

  /** Throws unless the log ends with what this leader has replayed or published. */
  async confirmLeadership(): Promise<void> {
    const known = this.log.last;
    const stream = logStream(this.dataset);
    const { last } = await streamBounds(this.bus, stream);
    if (last === 0 && known === 0) return;
    const stored = await storedMessage(this.bus, stream.name, last);
    if (last < known || !stored) throw new StreamRewoundError(stream.name, Math.max(known, last));
    if (last > this.opened && stored.header(Header.messageId) !== this.messageId(last))
      throw new DeposedError(stream.name);
  }

  private messageId(sequence: number): string {
    return `${this.leaderId}-${sequence}`;
  }

  private headersOf(outcome: NewOutcome): HeaderValues {
    const { name, id } = this.dataset;
    const { receipt, lastWrite } = outcome;
    return {
      [Header.messageId]: this.messageId(outcome.sequence),
      [Header.contentType]: receipt ? RDF_PATCH_MEDIA_TYPE : PROBLEM_MEDIA_TYPE,
      [Header.format]: String(FORMAT_VERSION),
      [Header.datasetId]: id,
      [Header.revision]: String(outcome.sequence),
      [Header.writeId]: outcome.writeId,
      [Header.writeSequence]: String(outcome.writeSequence),
      [Header.writeStamp]: lastWrite && `${lastWrite.sequence}@${lastWrite.stamp}`,
      [Header.unprompted]: outcome.isUnprompted ? 'true' : undefined,
      [Header.receipt]: receipt && asciiJson(receipt),
      // https://github.com/cloudevents/spec/blob/main/cloudevents/bindings/nats-protocol-binding.md
      'ce-specversion': '1.0',
      'ce-type': receipt ? 'corollary.commit' : 'corollary.reject',
      'ce-source': `urn:corollary:dataset:${id}`,
      'ce-subject': name,
      'ce-id': String(outcome.sequence),
      'ce-time': outcome.time,
      'ce-datacontenttype': receipt ? RDF_PATCH_MEDIA_TYPE : PROBLEM_MEDIA_TYPE,
    };
  }
}

/** UUIDs come from a pool of random bytes, which makes them far cheaper than `randomBytes`. */
function newTraceparent(): string {
  const [traceId, spanId] = [randomUUID(), randomUUID()].map((id) => id.replaceAll('-', ''));
  return `00-${traceId}-${spanId.slice(16)}-00`;
}
