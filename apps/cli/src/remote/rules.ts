import { basename } from 'node:path';
import type { Connection } from '#client';
import { inFile, UsageError } from '../failure.js';
import { readText } from '../files/open.js';
import { print, printJson, printLines } from '../terminal/output.js';
import { columns } from '../terminal/tables.js';
import { connectTo, type ClientOptions } from './connection.js';
import { write } from './outcomes.js';

interface RulesOptions extends ClientOptions {
  readonly name?: string;
  readonly show?: string;
  readonly delete?: string;
  readonly dryRun?: boolean;
}

/** The file's own name, as far as a rule file's can be like it. */
export function ruleFileName(file: string): string {
  return basename(file)
    .replace(/\.rules$/i, '')
    .replace(/[^\p{L}\p{N}_.-]+/gu, '-')
    .replace(/^[_.-]+/, '');
}

export const syntaxOf = (file: string): 'n3' | undefined => (/\.n3$/i.test(file) ? 'n3' : undefined);

export async function rules(dataset: string, file: string | undefined, options: RulesOptions): Promise<void> {
  const connection = connectTo(dataset, options);
  const { show, delete: doomed } = options;
  if (file !== undefined) {
    if ((show ?? doomed) !== undefined)
      throw new UsageError('Give a file to put, or --show, or --delete: just one.');
    const name = options.name ?? ruleFileName(file);
    if (name === '') throw new UsageError('Give the rule file a name with --name.');
    const text = await readText(file);
    return inFile(file, () =>
      write(connection, options, (target) => target.putRules(name, text, { syntax: syntaxOf(file) }), file),
    );
  }
  if (doomed !== undefined) return write(connection, options, (target) => target.deleteRules(doomed));
  if (options.name !== undefined || options.dryRun)
    throw new UsageError('Name a rule file to put, or - for stdin.');
  await (show === undefined ? list(connection, options) : print([await connection.getRules(show)]));
}

async function list(connection: Connection, { json }: RulesOptions): Promise<void> {
  const listing = await connection.rules();
  if (json) return printJson(listing);
  // A regime has scores of rules, most of them idle.
  const fired = listing.regimes.map(({ name, rules }) => ({
    name,
    rules: rules.filter(({ firings }) => firings > 0),
  }));
  const rows = [...listing.files, ...fired].flatMap(({ name: file, rules }) =>
    rules.map(({ name, firings, deductions }) => [file, name, firings, deductions]),
  );
  const none = `No rules to list. Add some with: corollary rules ${connection.name} FILE`;
  await printLines(rows.length > 0 ? columns(['File', 'Rule', 'Firings', 'Deductions'], rows) : [none]);
}
