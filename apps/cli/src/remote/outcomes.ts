// How receipts, commits and rejections are printed.
import type { Commit, Connection, Difference, Receipt, Rejection } from '#client';
import { quadLine, termText } from '#rdf';
import type { Quad } from '@rdfjs/types';
import { shortener } from '../terminal/names.js';
import { note, noteWarnings, printJson, printLines } from '../terminal/output.js';
import { registeredPrefixes, type ClientOptions } from './connection.js';

const number = (count: number): string => count.toLocaleString('en');

/** It leaves the warnings on stderr to the caller, who knows which file they are about. */
export function printReceipt(receipt: Receipt, { json }: ClientOptions): Promise<void> {
  if (json) return printJson(receipt);
  for (const { detail } of receipt.skipped ?? []) note(`Skipped: ${detail}`);
  const [facts, deductions] = [receipt.asserted, receipt.inferred].map(
    ({ added, removed }) => `+${number(added)} -${number(removed)}`,
  );
  return printLines([`Revision ${receipt.revision}: facts ${facts}, deductions ${deductions}`]);
}

/** Makes the write, or with `--dry-run` shows what it would change. */
export async function write(
  connection: Connection,
  options: ClientOptions & { readonly dryRun?: boolean },
  send: <Written>(target: Connection<Written>) => Promise<Written>,
  file?: string,
): Promise<void> {
  if (!options.dryRun) {
    const receipt = await send(connection);
    noteWarnings(receipt.warnings, file);
    return printReceipt(receipt, options);
  }
  const commit = await send(connection.dryRun());
  noteWarnings(commit.warnings, file);
  if (options.json) return printJson(outcomeJson(commit));
  const lines = changeLines(commit).map(shortener(await registeredPrefixes(connection)));
  await printLines(lines.length > 0 ? lines : ['No triple would change.']);
}

function linesOf({ added, removed }: Difference<Quad>): Difference<string> {
  const line = ({ subject, predicate, object, graph }: Quad): string =>
    quadLine([termText(subject), termText(predicate), termText(object), termText(graph)]);
  return { added: added.map(line), removed: removed.map(line) };
}

/** As the change feed has it. */
export function outcomeJson(outcome: Commit | Rejection): object {
  if ('problem' in outcome) return outcome;
  return { ...outcome, asserted: linesOf(outcome.asserted), inferred: linesOf(outcome.inferred) };
}

function changeLines(commit: Commit): string[] {
  const [asserted, inferred] = [commit.asserted, commit.inferred].map(linesOf);
  return (['removed', 'added'] as const).flatMap((list) => {
    const sign = list === 'added' ? '+' : '-';
    return [
      ...asserted[list].map((line) => `${sign} ${line}`),
      ...inferred[list].map((line) => `${sign} ${line}  # deduced`),
    ];
  });
}

export function outcomeLines(outcome: Commit | Rejection): string[] {
  const heading = `# Revision ${outcome.revision}, ${outcome.time.toISOString()}`;
  if ('problem' in outcome) return [`${heading}, rejected: ${outcome.problem.detail}`];
  const redefined = Object.keys(outcome.definition ?? {}).join(' and ');
  return [redefined ? `${heading}, changes the ${redefined}` : heading, ...changeLines(outcome)];
}
