import { QuadStore } from '#rdf';
import { Reasoner } from '#rete';
import { faultsAmong, localDefinition, Transaction } from '#transaction';
import { ExitCode, warningInFile } from '../failure.js';
import { Inputs, type InputOptions } from '../files/inputs.js';
import { sizeOf, urlOf } from '../files/open.js';
import { findSources, type SourceOptions } from '../files/sources.js';
import { shortener } from '../terminal/names.js';
import { counted, note, print } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { violationLines } from '../terminal/proofs.js';
import { reportOf, type ReportOptions } from './reports.js';
import { readUpdate, repeatUpdate, type RepeatedUpdate } from './updates.js';

export type ReasonOptions = InputOptions &
  SourceOptions &
  ReportOptions & { readonly update?: readonly string[]; readonly maxDerived?: number };

export async function reason(files: readonly string[], options: ReasonOptions): Promise<void> {
  const inputs = new Inputs(options);
  const { data, rules, regime, validation = 'none' } = await findSources(files, options);
  const store = new QuadStore();
  const reasoner = new Reasoner(store, { print: (line) => process.stderr.write(`${line}\n`) });
  const first = new Transaction({ store, reasoner, fetch: inputs.fetch }, localDefinition(options));
  first.redefine({
    settings: { regime: regime ?? (rules.length > 0 ? 'none' : 'owl-rl') },
    clock: new Date().toISOString(),
  });

  // Whatever can be wrong with the small inputs shows before the large ones are read.
  const report = await reportOf(options, inputs);
  const updates: RepeatedUpdate[] = [];
  for (const each of options.update ?? []) updates.push(await readUpdate(each, inputs));
  for (const file of rules) await putRules(first, file, inputs);

  const progress = new Progress('Reading', await sizeOf(data));
  await progress.during(async () => {
    for (const file of data) await inputs.read(file, first.add, (bytes) => progress.counting(bytes));
    progress.show('Reasoning…');
    first.commit();
    for (const [index, update] of updates.entries()) {
      progress.show(`Applying ${update.file}…`);
      await repeatUpdate(update, first, `u${index}`);
    }
  });

  const violations = validation === 'none' ? [] : reasoner.violations();
  const faults = faultsAmong(violations, validation);
  violationLines(violations).map(shortener(inputs.prefixes)).forEach(note);
  if (faults.length === 0) return print(report(store));
  note(`corollary: The data is not ${validation}: it has ${counted(faults.length, 'violation')}.`);
  process.exitCode = ExitCode.no;
}

async function putRules(transaction: Transaction, file: string, inputs: Inputs): Promise<void> {
  const text = await inputs.text(file);
  await warningInFile(file, async (warn) => {
    const language = /\.n3$/i.test(file)
      ? ({ syntax: 'n3', scope: file } as const)
      : ({ syntax: 'jena', includes: await inputs.includesOf(file, text) } as const);
    transaction.putRules(file, { text, base: urlOf(file), ...language }, warn);
  });
}
