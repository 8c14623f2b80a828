import type { Finding } from '#client';
import { ExitCode } from '../failure.js';
import { counted, printJson, printLines } from '../terminal/output.js';
import { connectTo, type ClientOptions } from './connection.js';

const listed = (label: string, lines: readonly string[]): string[] =>
  lines.map((line) => `${label}: ${line}`);
const details = (findings: readonly Finding[]): string[] =>
  findings.map(({ code, detail }) => `${detail} (${code})`);

export async function check(
  dataset: string,
  options: ClientOptions & { readonly repair?: boolean },
): Promise<void> {
  const connection = connectTo(dataset, options);
  const repaired = options.repair ? await connection.repair() : undefined;
  const report = repaired ?? (await connection.check());
  const { repairs = [], lost = [], remaining = report.findings } = repaired ?? {};
  if (remaining.length > 0) process.exitCode = ExitCode.no;
  if (options.json) return printJson(report);

  const problems = `${dataset} has ${counted(remaining.length, 'problem')}`;
  const unsound = repaired
    ? `${problems} that a repair can't mend.`
    : `${problems}. Run this again with --repair.`;
  await printLines([
    ...listed('Found', details(report.findings)),
    ...listed('Note', report.notes),
    ...listed('Done', repairs),
    ...listed('Gone', lost),
    ...listed('Left', repaired ? details(remaining) : []),
    remaining.length > 0 ? unsound : `${dataset} is sound at revision ${report.revision}.`,
  ]);
}
