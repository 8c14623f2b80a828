import { CorollaryError, type FailureKind } from '#rdf/portable';

/**
 * An error as the server sent it, or as the client words the answer of another server, which may have no `title`.
 * https://www.rfc-editor.org/rfc/rfc9457
 */
export interface Problem {
  readonly status: number;
  readonly code: string;
  readonly detail: string;
  readonly line?: number;
  readonly column?: number;
  readonly [extension: string]: unknown;
}

/** The server answered with an error. */
export class ResponseError extends CorollaryError {
  override readonly name: string = 'ResponseError';
  override readonly line?: number;
  override readonly column?: number;
  readonly status: number;

  constructor(
    kind: FailureKind,
    readonly problem: Problem,
  ) {
    // The detail already starts with the position.
    super(kind, problem.code, problem.detail);
    this.status = problem.status;
    this.line = problem.line;
    this.column = problem.column;
  }
}

/** 400, 406, 415: bad syntax, a bad parameter or a format that won't do. */
export class BadRequestError extends ResponseError {
  override readonly name = 'BadRequestError';
}

/** 401, 403 */
export class AccessError extends ResponseError {
  override readonly name = 'AccessError';
}

/** 404 */
export class NotFoundError extends ResponseError {
  override readonly name = 'NotFoundError';
}

/** 409: the name is taken. */
export class ConflictError extends ResponseError {
  override readonly name = 'ConflictError';
}

/** 410: the log no longer holds that position. */
export class GoneError extends ResponseError {
  override readonly name = 'GoneError';
}

/** 412: the dataset changed after `ifRevision`. */
export class RevisionChangedError extends ResponseError {
  override readonly name = 'RevisionChangedError';
}

/** 413, 422: the request parses, but a limit, a budget or a constraint stands against it. */
export class RefusedError extends ResponseError {
  override readonly name = 'RefusedError';
}

/** 429, 5xx */
export class UnavailableError extends ResponseError {
  override readonly name = 'UnavailableError';
}

/** No whole answer came, or what came makes no sense. A write may or may not have been stored. */
export class ConnectionError extends CorollaryError {
  override readonly name = 'ConnectionError';

  constructor(
    code: 'unreachable' | 'response-cut' | 'unexpected-response',
    message: string,
    cause?: unknown,
  ) {
    super('unavailable', code, message, { cause });
  }
}

/** The client was given something that it can't send, or data that does not fit a mapping. */
export class ValueError extends CorollaryError {
  override readonly name = 'ValueError';

  constructor(code: string, message: string, cause?: unknown) {
    super('invalid', code, message, { cause });
  }
}

const ERROR_OF_STATUS: Partial<Record<number, readonly [typeof ResponseError, FailureKind]>> = {
  400: [BadRequestError, 'invalid'],
  401: [AccessError, 'forbidden'],
  403: [AccessError, 'forbidden'],
  404: [NotFoundError, 'not-found'],
  406: [BadRequestError, 'not-acceptable'],
  409: [ConflictError, 'conflict'],
  410: [GoneError, 'not-found'],
  412: [RevisionChangedError, 'precondition'],
  413: [RefusedError, 'too-large'],
  415: [BadRequestError, 'unsupported'],
  422: [RefusedError, 'refused'],
  429: [UnavailableError, 'unavailable'],
};

export function errorOfProblem(problem: Problem): ResponseError {
  const [Named, kind] =
    ERROR_OF_STATUS[problem.status] ??
    (problem.status >= 500 ? [UnavailableError, 'unavailable'] : [ResponseError, 'invalid']);
  return new Named(kind, problem);
}

export function positionGone(reason: string): ResponseError {
  const detail = `${reason} Fetch the whole dataset with { infer: true }, and go on from its revision.`;
  return errorOfProblem({ status: 410, code: 'position-gone', detail });
}

export const RECREATED = 'The dataset was deleted and made again, so its revisions have started over.';

/** Enough of a value to recognise it in a message. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid Date' : 'a Date';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
