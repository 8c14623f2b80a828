/** What kind of failure an error is. The services turn each kind into one HTTP status. */
export type FailureKind =
  /** The input is malformed. */
  | 'invalid'
  /** The input parses, but applying it is refused. */
  | 'refused'
  /** The input's media type or encoding is not one that we read. */
  | 'unsupported'
  /** The data can't be written in the format asked for. */
  | 'not-acceptable'
  | 'too-large'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'precondition'
  /** The work was stopped, or something that it needs is out of reach. */
  | 'unavailable';

/** A place in a source text. Lines and columns count from 1. */
export interface Position {
  readonly line?: number;
  readonly column?: number;
}

export interface CorollaryErrorOptions extends Position {
  readonly cause?: unknown;
}

/** A failure that the user can act on. Anything else that is thrown is a bug. */
export class CorollaryError extends Error {
  override readonly name: string = 'CorollaryError';
  readonly line?: number;
  readonly column?: number;

  /**
   * @param code Stable and kebab-case, for programs to match on.
   * @param message The cause and what to do about it. The position is put in front of it.
   */
  constructor(
    readonly kind: FailureKind,
    readonly code: string,
    message: string,
    options: CorollaryErrorOptions = {},
  ) {
    super(describePosition(options) + message, { cause: options.cause });
    this.line = options.line;
    this.column = options.column;
  }
}

export function describePosition({ line, column }: Position): string {
  if (line === undefined) return '';
  return column === undefined ? `Line ${line}: ` : `Line ${line}, column ${column}: `;
}
