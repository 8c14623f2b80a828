import { parseConfig, rawConfig } from '#platform/config';
import { QuadStore, type RdfFormat } from '#rdf';
import { Reasoner, type Regime } from '#rete';
import { print } from '../output.js';
import { Inputs } from './inputs.js';
import { closureReport, queryReport } from './reports.js';

export interface ReasonOptions {
  readonly rules?: readonly string[];
  readonly regime?: Regime;
  readonly inferredOnly?: boolean;
  readonly query?: string;
  readonly format?: string;
  readonly inputFormat?: RdfFormat;
  readonly maxDerived?: number;
}

export async function reason(files: readonly string[], options: ReasonOptions): Promise<void> {
  const inputs = new Inputs(parseConfig({ ...rawConfig({}, process.env), host: undefined }));
  const store = new QuadStore();
  const reasoner = new Reasoner(store, { print: (line) => process.stderr.write(`${line}\n`) });
  reasoner.begin({ maxDerived: options.maxDerived ?? 'proportional' });
  reasoner.setRegime(options.regime ?? (options.rules ? 'none' : 'owl-rl'));
  reasoner.setClock(new Date().toISOString());

  // Whatever can be wrong with the small inputs shows before the large ones are read.
  const report =
    options.query === undefined
      ? closureReport(options)
      : queryReport(await inputs.query(options.query), options, inputs.fetch);
  for (const file of options.rules ?? []) reasoner.setRules(file, await inputs.rules(file));
  for (const file of files) await inputs.load(store, file, options.inputFormat);
  reasoner.commit();
  await print(report(store, inputs.prefixes));
}
