import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { Exchange, Payload } from '#platform';
import { CorollaryError } from '#rdf';

const PACKAGE_ROOT = new URL('../../../', import.meta.url);

/** @param path From the root of the package, and never from a request. */
export async function packagedFile(path: string): Promise<Buffer> {
  return readFile(new URL(path, PACKAGE_ROOT)).catch((cause: unknown) => {
    throw new CorollaryError('unavailable', 'not-built', `The package lacks ${path}. Run npm run build.`, {
      cause,
    });
  });
}

/** Return the result from the handler. A browser keeps the file, and asks each time whether it has changed. */
export async function sendPackagedFile(
  exchange: Exchange,
  path: string,
  type: string,
): Promise<Payload | undefined> {
  const bytes = await packagedFile(path);
  const digest = createHash('sha256').update(bytes).digest('base64url');
  exchange.setHeader('Cache-Control', 'no-cache');
  return exchange.isNotModified(digest, { isWeak: true }) ? undefined : exchange.send(type, [bytes]);
}
