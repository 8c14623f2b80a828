// https://opentelemetry.io/docs/specs/semconv/http/
import { failSpan, tracer } from '#events';
import { context, propagation, ROOT_CONTEXT, SpanKind, trace } from '@opentelemetry/api';
import type { onRequestHookHandler } from 'fastify';
import type { Meters } from '../telemetry/meters.js';

const UNOBSERVED = /^\/\$\/(health|metrics)/;
const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'QUERY']);

/** Times each request, and runs it in a span. The query string is left out, since it can hold data. */
export function observeRequests(meters: Meters): onRequestHookHandler {
  const durations = meters.seconds(
    'http.server.request.duration',
    'From a request to the end of its response.',
  );
  return (request, { raw }, done) => {
    const route = request.routeOptions.url;
    if (UNOBSERVED.test(route ?? '')) return done();
    const start = performance.now();
    const method = METHODS.has(request.method) ? request.method : '_OTHER';
    const attributes = { 'http.request.method': method, 'http.route': route, 'url.scheme': request.protocol };
    // What a wildcard matches is a graph's or a record's name.
    const path = route === undefined || route.includes('*') ? route : request.url.split('?', 1)[0];
    const parent = propagation.extract(ROOT_CONTEXT, request.headers);
    const span = tracer.startSpan(
      `${method} ${route ?? ''}`.trim(),
      { kind: SpanKind.SERVER, attributes: { ...attributes, 'url.path': path } },
      parent,
    );
    raw.once('close', () => {
      const status = { 'http.response.status_code': raw.statusCode };
      durations.record((performance.now() - start) / 1000, { ...attributes, ...status });
      if (raw.statusCode >= 500) failSpan(span, String(raw.statusCode));
      span.setAttributes(status).end();
    });
    context.with(trace.setSpan(parent, span), done);
  };
}
