import { DEFAULT_GRAPH, INFERRED_GRAPH, QuadStore, type QuadSink } from '#rdf';
import { emptyFileWarning, parseRules, Reasoner, type RuleSet } from '#rete';
import { ExitCode, warningInFile } from '../failure.js';
import { Inputs, type InputOptions } from '../files/inputs.js';
import { sizeOf, urlOf } from '../files/open.js';
import { findSources, type SourceOptions } from '../files/sources.js';
import { shortener } from '../terminal/names.js';
import { counted, note, print } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { violationLines } from '../terminal/proofs.js';
import { reportOf, type ReportOptions } from './reports.js';
import { applyUpdate, readUpdate, type RepeatedUpdate } from './updates.js';

export type ReasonOptions = InputOptions &
  SourceOptions &
  ReportOptions & { readonly update?: readonly string[]; readonly maxDerived?: number };

export async function reason(files: readonly string[], options: ReasonOptions): Promise<void> {
  const inputs = new Inputs(options);
  const { data, rules, regime, validation = 'none' } = await findSources(files, options);
  const store = new QuadStore();
  const reasoner = new Reasoner(store, { print: (line) => process.stderr.write(`${line}\n`) });
  const budget = { maxDerived: options.maxDerived ?? 'proportional' } as const;
  reasoner.begin(budget);
  reasoner.setRegime(regime ?? (rules.length > 0 ? 'none' : 'owl-rl'));
  reasoner.setClock(new Date().toISOString());

  // Whatever can be wrong with the small inputs shows before the large ones are read.
  const report = await reportOf(options, inputs);
  const updates: RepeatedUpdate[] = [];
  for (const each of options.update ?? []) updates.push(await readUpdate(each, inputs));
  for (const file of rules) reasoner.setRules(file, await readRules(file, inputs));

  const progress = new Progress('Reading', await sizeOf(data));
  await progress.during(async () => {
    for (const file of data) await inputs.read(file, sinkOf(store), (bytes) => progress.counting(bytes));
    progress.show('Reasoning…');
    reasoner.commit();
    for (const [index, update] of updates.entries()) {
      progress.show(`Applying ${update.file}…`);
      await applyUpdate(update, { store, reasoner, budget, fetch: inputs.fetch, label: `u${index}` });
    }
  });

  const violations = validation === 'none' ? [] : reasoner.violations();
  const faults = violations.filter(({ severity }) => validation === 'clean' || severity === 'error');
  violationLines(violations).map(shortener(inputs.prefixes)).forEach(note);
  if (faults.length === 0) return print(report(store));
  note(`corollary: The data is not ${validation}: it has ${counted(faults.length, 'violation')}.`);
  process.exitCode = ExitCode.no;
}

async function readRules(file: string, inputs: Inputs): Promise<RuleSet> {
  const text = await inputs.text(file);
  return warningInFile(file, async (onWarning) => {
    const reading = { base: urlOf(file), onWarning };
    const rules = /\.n3$/i.test(file)
      ? parseRules(text, { ...reading, syntax: 'n3', scope: file })
      : parseRules(text, { ...reading, includes: await inputs.includesOf(file, text) });
    const emptiness = emptyFileWarning(file, rules, false);
    if (emptiness) onWarning(emptiness);
    return rules;
  });
}

function sinkOf(store: QuadStore): QuadSink {
  const { dictionary } = store;
  return (subject, predicate, object, graph) => {
    const graphId = graph === '' ? DEFAULT_GRAPH : dictionary.intern(graph);
    // The deductions in an export are worked out afresh, not taken for facts.
    if (graphId === INFERRED_GRAPH) return;
    store.add(dictionary.intern(subject), dictionary.intern(predicate), dictionary.intern(object), graphId);
  };
}
