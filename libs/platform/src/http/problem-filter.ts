import type { IncomingMessage } from 'node:http';
import { Catch, HttpException, Logger, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import {
  isExpected,
  isRoutePath,
  problem,
  PROBLEM_MEDIA_TYPE,
  ProblemError,
  problemOf,
  type Problem,
} from '#dataset';
import { explainBusError, StreamGapError, StreamGoneError } from '#events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { throwError, type Observable } from 'rxjs';
import { methodNotAllowed } from './exchange.js';

/** For so long the rest of a refused body is read, so that the client gets to read the refusal. */
const LINGER_MS = 10_000;

/** Trying again will not help with these. */
const NEEDS_OPERATOR = new Set([
  'damaged-dataset',
  'unrecoverable-dataset',
  'registry-damaged',
  'newer-format',
]);

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

const logger = new Logger('http');

/** Answers every failed request with problem JSON. A message handler's error goes back to the transport as it is. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): Observable<never> | undefined {
    if (host.getType() !== 'http') return throwError(() => error);
    sendProblem(error, host.switchToHttp().getRequest(), host.switchToHttp().getResponse());
    return undefined;
  }
}

export function sendProblem(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const error = wrongMethod(thrown, request) ?? explainBusError(thrown);
  const body = frameworkProblem(error, request) ?? problemOf(error);
  if (body.status === 500 && !isExpected(error) && !isClientGone(error, reply)) logger.error(error);
  if (reply.raw.headersSent) return void reply.raw.destroy();
  if (body.status === 503 && !NEEDS_OPERATOR.has(body.code)) reply.header('Retry-After', '1');
  if (error instanceof ProblemError) reply.headers(error.headers);
  discardBody(request.raw);
  reply.removeHeader('Content-Encoding').removeHeader('Content-Length');
  void reply
    .status(body.status)
    .type(PROBLEM_MEDIA_TYPE)
    .send(Buffer.from(`${JSON.stringify(body)}\n`));
}

/** A client that leaves breaks the stream of its request or of its response, which is no fault of ours. */
function isClientGone(error: unknown, { request, raw }: FastifyReply): boolean {
  const isCutShort = error instanceof Error && 'code' in error && error.code === 'ERR_STREAM_PREMATURE_CLOSE';
  return request.raw.readableAborted || (raw.closed && isCutShort);
}

/** A path that has routes, but none for the request's method. */
function wrongMethod(error: unknown, request: FastifyRequest): ProblemError | undefined {
  if (!(error instanceof HttpException) || error.getStatus() !== 404) return undefined;
  const url = request.url.split('?', 1)[0];
  const allowed = METHODS.filter((method) => {
    const route = request.server.findRoute({ method, url }) as {
      params: Record<string, string | undefined>;
    } | null;
    if (!route) return false;
    // The route of records matches any path, but serves none that is the server's or another route's.
    const { dataset, '*': rest = '' } = route.params;
    return (
      dataset !== '$' &&
      (dataset === undefined || !isRoutePath(rest) || /^(activity-stream|-tm-|-VERSION-)(\/|$)/.test(rest))
    );
  });
  const isWrong = allowed.length > 0 && !allowed.some((method) => method === request.method);
  return isWrong ? methodNotAllowed(request, allowed.join(', ')) : undefined;
}

function frameworkProblem(error: unknown, request: FastifyRequest): Problem | undefined {
  if (error instanceof StreamGoneError)
    return problem(404, 'unknown-dataset', 'The dataset was deleted meanwhile.');
  if (error instanceof StreamGapError)
    return problem(503, 'service-unavailable', 'The log was trimmed or repaired meanwhile. Try again.');
  if (!(error instanceof Error)) return undefined;
  const status =
    error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  if (status === undefined || status >= 500) return undefined;
  if (status !== 404) return problem(status, 'bad-request', error.message);
  return problem(
    404,
    'unknown-route',
    `Nothing answers ${request.method} ${request.url.split('?', 1)[0]}. Check the path and the method.`,
  );
}

function discardBody(request: IncomingMessage): void {
  if (request.complete) return;
  const timer = setTimeout(() => request.destroy(), LINGER_MS).unref();
  // A reader that gave up halfway still has its listener, which would keep the stream paused.
  request
    .removeAllListeners('readable')
    .once('end', () => clearTimeout(timer))
    .on('data', () => undefined)
    .resume();
}
