// A set of contracts is their texts by path: the files in api/, and a description of the command line.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { asyncApiBreaks } from './asyncapi.js';
import { commandBreaks, describeCommands } from './commands.js';
import { entryBreaks } from './entries.js';
import { openApiBreaks } from './openapi.js';
import { typeScriptBreaks } from './typescript.js';

const API = fileURLToPath(new URL('../../api', import.meta.url));
export const RELEASES = join(API, 'released');

const COMPARERS = {
  'openapi.yaml': openApiBreaks,
  'asyncapi.yaml': asyncApiBreaks,
  'commands.json': commandBreaks,
};

function read(folder, ...more) {
  const reports = readdirSync(join(folder, 'typescript')).map((name) => `typescript/${name}`);
  const paths = ['openapi.yaml', 'asyncapi.yaml', ...reports, ...more];
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

export const releasedContracts = (version) => read(join(RELEASES, version), 'commands.json');

export async function currentContracts() {
  const { program } = await import('../../apps/cli/dist/program.js');
  return { ...read(API), 'commands.json': `${JSON.stringify(describeCommands(program), null, 1)}\n` };
}

/** What a program that was written against `released` could trip over in `current`. */
export function contractBreaks(released, current) {
  return entryBreaks(
    released,
    current,
    (path) => path,
    (before, now, path) =>
      (COMPARERS[path] ?? typeScriptBreaks)(before, now).map((text) => `${path}: ${text}`),
  );
}
