import { ExitCode } from '../failure.js';
import { shortener } from '../terminal/names.js';
import { counted, printJson, printLines } from '../terminal/output.js';
import { proofLines, violationLines, whyNotLines } from '../terminal/proofs.js';
import { connectTo, rulePrefixes, type ClientOptions } from './connection.js';

export async function explain(
  dataset: string,
  subject: string,
  predicate: string,
  object: string,
  options: ClientOptions,
): Promise<void> {
  const connection = connectTo(dataset, options);
  const found = await connection.explain(subject, predicate, object);
  if (!found.holds) process.exitCode = ExitCode.no;
  if (options.json) return printJson(found);
  const lines = found.holds ? proofLines(found.proof) : whyNotLines(found.triple, found.candidates);
  await printLines(lines.map(shortener(await rulePrefixes(connection))));
}

export async function validate(
  dataset: string,
  options: ClientOptions & { readonly clean?: boolean; readonly proofs?: boolean },
): Promise<void> {
  const connection = connectTo(dataset, options);
  const report = await connection.validate();
  if (!(options.clean ? report.clean : report.valid)) process.exitCode = ExitCode.no;
  if (options.json) return printJson(report);
  const { violations } = report;
  const errors = violations.filter(({ severity }) => severity === 'error').length;
  const summary = `${counted(errors, 'error')}, ${counted(violations.length - errors, 'warning')}`;
  const prefixes = violations.length > 0 ? await rulePrefixes(connection) : {};
  await printLines([...violationLines(violations, options.proofs).map(shortener(prefixes)), summary]);
}
