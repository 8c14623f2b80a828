import { readFile } from 'node:fs/promises';
import { CorollaryError } from '#rdf';

const PACKAGE_ROOT = new URL('../../../../', import.meta.url);

/** @param path From the root of the package, and never from a request. */
export async function packagedFile(path: string): Promise<Buffer> {
  return readFile(new URL(path, PACKAGE_ROOT)).catch((cause: unknown) => {
    throw new CorollaryError('unavailable', 'not-built', `The package lacks ${path}. Run npm run build.`, {
      cause,
    });
  });
}
