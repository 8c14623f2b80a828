// Spans carry names, counts and error codes. They never carry a term, a query or an error's detail, which may quote one.
import {
  context,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
  type Attributes,
  type Context,
  type Span,
} from '@opentelemetry/api';
import { problemOf } from '#dataset';
import type { HeaderValues, Message } from './message.js';
import { Header } from './names.js';

/** Does nothing until a service starts an SDK. */
export const tracer = trace.getTracer('corollary');

export function failSpan(span: Span, code: string): void {
  span.setAttribute('error.type', code).setStatus({ code: SpanStatusCode.ERROR, message: code });
}

/** Runs work in a span under the active one. */
export async function inSpan<T>(
  name: string,
  work: (span: Span) => Promise<T> | T,
  options: { kind?: SpanKind; attributes?: Attributes } = {},
): Promise<T> {
  const span = tracer.startSpan(name, options);
  try {
    return await context.with(trace.setSpan(context.active(), span), () => work(span));
  } catch (error) {
    failSpan(span, problemOf(error).code);
    throw error;
  } finally {
    span.end();
  }
}

/** The headers that carry a context on. With tracing off, those that came in pass through. */
export function traceHeaders(from: Context, received: HeaderValues = {}): HeaderValues {
  const headers: Record<string, string> = {};
  propagation.inject(from, headers);
  return Header.traceparent in headers ? headers : received;
}

const TRACEPARENT = /^[0-9a-f]{2}-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}$/;
const MAX_TRACESTATE_LENGTH = 512;

/** The trace headers of a request or a message, where they are well formed. */
export function receivedTrace(source: { header(name: string): string | undefined }): HeaderValues {
  const [traceparent, tracestate] = [source.header(Header.traceparent), source.header(Header.tracestate)];
  if (traceparent === undefined || !TRACEPARENT.test(traceparent)) return {};
  return tracestate === undefined || tracestate.length > MAX_TRACESTATE_LENGTH
    ? { traceparent }
    : { traceparent, tracestate };
}

/** https://opentelemetry.io/docs/specs/semconv/messaging/messaging-spans/ */
export function messagingAttributes(
  operation: 'send' | 'process',
  subject: string,
  id: string | undefined,
): Attributes {
  return {
    'messaging.system': 'nats',
    'messaging.operation.name': operation,
    'messaging.operation.type': operation,
    'messaging.destination.name': subject,
    'messaging.message.id': id,
  };
}

/** The handling of one message, as a child of the span that sent it. */
export class Processing {
  readonly span: Span;
  readonly context: Context;
  readonly received: HeaderValues;

  constructor(message: Message) {
    this.received = receivedTrace(message);
    const parent = propagation.extract(ROOT_CONTEXT, this.received);
    const attributes = messagingAttributes('process', message.subject, message.header(Header.messageId));
    this.span = tracer.startSpan(
      `process ${message.subject}`,
      { kind: SpanKind.CONSUMER, attributes },
      parent,
    );
    this.context = trace.setSpan(parent, this.span);
  }
}
