import { CorollaryError } from '#rdf';

const FILE_FAULTS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'it is not a folder',
  EEXIST: 'it is a file, not a folder',
};

/** A failure that the user can act on is one sentence. A bug keeps its stack. */
export function describeFailure(error: unknown): string {
  if (error instanceof CorollaryError) return error.message;
  if (!(error instanceof Error)) return String(error);
  const { code, path } = error as NodeJS.ErrnoException;
  const fault = FILE_FAULTS[code ?? ''];
  if (fault === undefined) return error.stack ?? error.message;
  return `${path === undefined ? 'The file' : path} can't be used: ${fault}.`;
}

/** Puts a file's name in front of whatever goes wrong with it. */
export async function inFile<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof CorollaryError))
      throw Object.assign(error as Error, { path: (error as NodeJS.ErrnoException).path ?? path });
    throw new CorollaryError(error.kind, error.code, `${path}: ${error.message}`, { cause: error });
  }
}
