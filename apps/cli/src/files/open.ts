// A location is a path, an HTTP URL, or - for stdin.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { CorollaryError, decodeText, type Fetcher } from '#rdf';
import { inFile } from '../failure.js';

const READ_BYTES = 1 << 20;

let hasReadStdin = false;

export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

export function urlOf(location: string): string {
  return isUrl(location) ? location : pathToFileURL(location).href;
}

/** The location that a file in this folder means by a path or a URL. */
export function locate(reference: string, folder: string): string {
  if (isUrl(reference)) return reference;
  const path = /^file:\//i.test(reference) ? fileURLToPath(reference) : reference.replace(/^file:/i, '');
  return isAbsolute(path) ? path : join(folder, path);
}

/** Opens the file only once it is read, so that its error has someone to go to. */
export async function* open(file: string): AsyncGenerator<Uint8Array> {
  if (file === '-' && hasReadStdin)
    throw new CorollaryError('invalid', 'stdin-twice', 'Stdin can be read only once. Name a file.');
  hasReadStdin ||= file === '-';
  yield* file === '-' ? process.stdin : createReadStream(file, { highWaterMark: READ_BYTES });
}

export async function download(
  url: string,
  fetch: Fetcher,
  accept = '*/*',
): Promise<{ bytes: AsyncIterable<Uint8Array>; mediaType: string }> {
  const { ok, status, body, headers } = await fetch(url, { headers: { accept } });
  if (ok && body) return { bytes: body, mediaType: headers.get('content-type') ?? '' };
  throw new CorollaryError('refused', 'fetch-failed', `The server answered ${status}.`);
}

export function readText(file: string): Promise<string> {
  return inFile(file, () => decodeText(open(file)));
}

/** In bytes, if they are all plain files. */
export async function sizeOf(locations: readonly string[]): Promise<number | undefined> {
  let total = 0;
  for (const location of locations) {
    const stats = location === '-' || isUrl(location) ? undefined : await stat(location);
    if (!stats?.isFile()) return undefined;
    total += stats.size;
  }
  return total;
}
