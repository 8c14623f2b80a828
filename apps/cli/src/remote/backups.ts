import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { CorollaryError } from '#rdf';
import { inFile, UsageError } from '../failure.js';
import { open, sizeOf } from '../files/open.js';
import { noteWarnings } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { connectTo, intoDataset, type ClientOptions } from './connection.js';
import { printReceipt } from './outcomes.js';

export async function backup(
  dataset: string,
  file: string | undefined,
  options: ClientOptions,
): Promise<void> {
  const toStdout = file === undefined || file === '-';
  if (toStdout && process.stdout.isTTY)
    throw new UsageError('A backup is compressed. Name a file for it, or redirect the output.');
  const download = await connectTo(dataset, options).backup();
  const progress = new Progress('Receiving', undefined);
  // A file gets its name only when it is whole.
  const partial = `${file ?? ''}.partial`;
  try {
    const target = toStdout ? process.stdout : createWriteStream(partial, { flush: true });
    await progress.during(() => pipeline(progress.counting(download), createGzip(), target));
    if (!toStdout) await rename(partial, file);
  } catch (cause) {
    if (!toStdout) await rm(partial, { force: true });
    if (!(cause instanceof CorollaryError)) throw cause;
    const message = 'The connection broke, so the backup is not whole. Take it again.';
    throw new CorollaryError('unavailable', 'backup-cut', message, { cause });
  }
}

export async function restore(dataset: string, file: string, options: ClientOptions): Promise<void> {
  const connection = connectTo(dataset, options);
  const total = await sizeOf([file]);
  const progress = new Progress('Sending', total);
  const content = total === undefined ? open(file) : () => open(file);
  const send = (): ReturnType<typeof connection.restore> =>
    progress.during(() => connection.restore(content, { onProgress: (bytes) => progress.update(bytes) }));
  const receipt = await intoDataset(connection, () => inFile(file, send));
  noteWarnings(receipt.warnings, file);
  await printReceipt(receipt, options);
}
