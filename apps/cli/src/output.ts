import { once } from 'node:events';

/** Writes results to stdout, no faster than they are read. */
export async function print(chunks: AsyncIterable<string | Uint8Array> | Iterable<string>): Promise<void> {
  for await (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}
