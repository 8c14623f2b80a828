import { createWriteStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { CorollaryError } from '#rdf';
import { Option, type Command } from 'commander';
import { inFile } from '../failure.js';
import { HttpClient, type ServerOptions } from '../http-client.js';

function clientCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(
      new Option('--url <url>', 'The running server.').env('COROLLARY_URL').default('http://127.0.0.1:3030'),
    )
    .addOption(new Option('--token <token>', 'An access token.').env('COROLLARY_TOKEN'));
}

export function addBackupCommands(program: Command): void {
  clientCommand(program, 'backup')
    .description('Write a whole dataset as gzipped N-Quads, with its rules, settings and functions.')
    .argument('<dataset>')
    .argument('[file]', 'By default, stdout.')
    .addHelpText('after', '\nExample:\n  corollary backup shop shop.nq.gz')
    .action(backup);
  clientCommand(program, 'restore')
    .description(
      "Make a dataset what a backup holds, ours or Fuseki's. Creates the dataset if it is missing.",
    )
    .argument('<dataset>')
    .argument('<file>', 'Or - for stdin.')
    .addHelpText('after', '\nExample:\n  corollary restore shop shop.nq.gz')
    .action(restore);
}

async function backup(dataset: string, file: string | undefined, server: ServerOptions): Promise<void> {
  const toStdout = file === undefined || file === '-';
  if (toStdout && process.stdout.isTTY) {
    throw new CorollaryError(
      'invalid',
      'binary-output',
      'A backup is compressed. Name a file for it, or redirect the output.',
    );
  }
  const response = await new HttpClient(server).send('GET', `/${encodeURIComponent(dataset)}/backup`);
  // A file gets its name only when it is whole.
  const partial = `${file ?? ''}.partial`;
  try {
    await pipeline(
      response,
      createGzip(),
      toStdout ? process.stdout : createWriteStream(partial, { flush: true }),
    );
    if (!toStdout) await rename(partial, file);
  } catch (cause) {
    if (!toStdout) await rm(partial, { force: true });
    if ((cause as NodeJS.ErrnoException).code !== 'ECONNRESET') throw cause;
    throw new CorollaryError(
      'unavailable',
      'backup-cut',
      'The connection broke, so the backup is not whole. Take it again.',
      { cause },
    );
  }
}

async function restore(dataset: string, file: string, server: ServerOptions): Promise<void> {
  const client = new HttpClient(server);
  const body = file === '-' ? process.stdin : (await open(file)).createReadStream();
  const isNew = await client.createDataset(dataset);
  try {
    const response = await inFile(file, () => client.send('PUT', `/${dataset}/backup`, { body }));
    process.stdout.write(`${await text(response)}\n`);
  } catch (error) {
    const isRefused =
      error instanceof CorollaryError && !['unreachable', 'write-pending'].includes(error.code);
    if (isNew && isRefused) (await client.send('DELETE', `/$/datasets/${dataset}`)).resume();
    throw error;
  }
}
