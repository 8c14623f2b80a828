import { existsSync } from 'node:fs';
import { UsageError } from '../failure.js';
import { readText } from '../files/open.js';

/** An argument is a file's name if there is such a file, or if it has nothing that every query or update has. */
export function sparqlText(argument: string | undefined): Promise<string> {
  if (argument === undefined && process.stdin.isTTY)
    throw new UsageError('Give the SPARQL text, the name of its file, or - to type it.');
  const isText = argument !== undefined && /[\s{<]/.test(argument) && !existsSync(argument);
  return isText ? Promise.resolve(argument) : readText(argument ?? '-');
}
