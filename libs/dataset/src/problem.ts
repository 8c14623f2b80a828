import { STATUS_CODES } from 'node:http';
import { CorollaryError, type FailureKind } from '#rdf';

export const PROBLEM_MEDIA_TYPE = 'application/problem+json';

/** An error on the wire, over HTTP and in a rejection. https://www.rfc-editor.org/rfc/rfc9457 */
export interface Problem {
  readonly title: string;
  readonly status: number;
  readonly code: string;
  readonly detail: string;
  readonly line?: number;
  readonly column?: number;
  readonly [extension: string]: unknown;
}

const STATUS_OF_KIND: Record<FailureKind, number> = {
  invalid: 400,
  forbidden: 403,
  'not-found': 404,
  'not-acceptable': 406,
  conflict: 409,
  precondition: 412,
  'too-large': 413,
  unsupported: 415,
  refused: 422,
  unavailable: 503,
};

/** An error may quote its input, which can be of any size. */
const MAX_DETAIL_LENGTH = 8192;

export function problem(status: number, code: string, detail: string, extensions: object = {}): Problem {
  const title = STATUS_CODES[status] ?? 'Error';
  const shortened = detail.length > MAX_DETAIL_LENGTH ? `${detail.slice(0, MAX_DETAIL_LENGTH)}…` : detail;
  return { title, status, code, detail: shortened, ...extensions };
}

/** Carries a ready problem: one from another service, or one that needs a status or fields of its own. */
export class ProblemError extends Error {
  override readonly name = 'ProblemError';

  constructor(
    readonly problem: Problem,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(problem.detail);
  }
}

/** Whether the error tells the user something, and is not a bug of ours. */
export function isExpected(error: unknown): error is CorollaryError | ProblemError {
  return error instanceof CorollaryError || error instanceof ProblemError;
}

export function problemOf(error: unknown): Problem {
  if (error instanceof ProblemError) return error.problem;
  if (error instanceof CorollaryError) {
    const { kind, code, message, line, column } = error;
    return problem(STATUS_OF_KIND[kind], code, message, { line, column });
  }
  return problem(500, 'internal-error', "Corollary failed on this request. The server's log has the cause.");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
