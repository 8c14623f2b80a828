import { CorollaryError, Warnings, type Warn } from '#rdf/portable';
import { noteWarnings } from './terminal/output.js';

/** `no` is an answer: the data is invalid or damaged, or the triple does not hold. */
export const ExitCode = { failure: 1, usage: 2, no: 3, unreachable: 4 } as const;

/** Arguments that make no sense together. */
export class UsageError extends CorollaryError {
  constructor(message: string) {
    super('invalid', 'usage', message);
  }
}

export function exitCodeOf(error: unknown): number {
  const code = error instanceof CorollaryError ? error.code : undefined;
  if (code === 'usage') return ExitCode.usage;
  if (code === 'validation-failed') return ExitCode.no;
  return code === 'unreachable' ? ExitCode.unreachable : ExitCode.failure;
}

const FILE_FAULTS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'it is not a folder',
  EEXIST: 'it is a file, not a folder',
};

const ADVICE: Partial<Record<string, string>> = {
  unreachable: ' Start one with "corollary serve", or give --url.',
};

/** A failure that the user can act on is one sentence. A bug keeps its stack. */
export function describeFailure(error: unknown): string {
  if (error instanceof CorollaryError) return error.message + (ADVICE[error.code] ?? '');
  if (!(error instanceof Error)) return String(error);
  const { code, path } = error as NodeJS.ErrnoException;
  const fault = FILE_FAULTS[code ?? ''];
  if (fault === undefined) return error.stack ?? error.message;
  return `${path === undefined ? 'The file' : path} can't be used: ${fault}.`;
}

/** Puts a file's name in front of whatever goes wrong with it. */
export async function inFile<T>(path: string, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof CorollaryError))
      throw Object.assign(error as Error, { path: (error as NodeJS.ErrnoException).path ?? path });
    if (error.code === 'unreachable') throw error;
    throw new CorollaryError(error.kind, error.code, `${path}: ${error.message}`, { cause: error });
  }
}

/** As `inFile`, and prints the warnings of work that ends well. */
export async function warningInFile<T>(path: string, work: (warn: Warn) => Promise<T> | T): Promise<T> {
  const warnings = new Warnings();
  const result = await inFile(path, () => work(warnings.add));
  noteWarnings(warnings.list(), path);
  return result;
}
