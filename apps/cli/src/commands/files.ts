import { Option, type Command } from 'commander';
import type { ConvertOptions } from '../convert.js';
import type { ReasonOptions } from '../reason/reason.js';
import {
  addFormatOptions,
  addInputOptions,
  addReasoningOptions,
  RDF_FORMAT_NAMES,
  repeatable,
  wholeNumber,
  withExamples,
} from './options.js';

const outputColumns = (): Option =>
  new Option('--output-columns <names>', 'The columns of CoNLL output. By default, those of the input.');

export function addFileCommands(program: Command): void {
  const reason = addReasoningOptions(program.command('reason'), 'With no rules either, owl-rl.')
    .description("Reason over files. Prints the closure, or a query's result.")
    .addOption(
      repeatable(
        '--update <file>',
        'A SPARQL Update to apply. FILE{5} repeats it up to 5 times, and FILE{u} until nothing changes.',
      ),
    )
    .option('--inferred-only', 'Print only the deductions.')
    .addOption(
      new Option('--query <file>', 'A SPARQL query to answer over the closure.').conflicts('inferredOnly'),
    );
  addFormatOptions(reason, 'For a corpus: conll.')
    .addOption(outputColumns())
    .option(
      '--max-derived <count>',
      'Stop a runaway rule after so many facts. Default: two million, plus four for each triple read.',
      wholeNumber(1),
    )
    .action(async (files: string[], options: ReasonOptions) =>
      (await import('../reason/reason.js')).reason(files, options),
    );
  withExamples(
    reason,
    'corollary reason examples/family --inferred-only',
    'corollary reason model.rdfres --query report.rq --format csv',
    "corollary reason data.ttl --regime none --update clean.ru --update 'merge.ru{u}' --format turtle",
  );

  const convert = addInputOptions(program.command('convert'))
    .description('Change the format of RDF, or turn CoNLL-style TSV into RDF and back.')
    .argument('<file...>', 'Files, gzipped or not; folders; or - for stdin.')
    .option('--format <name>', `${RDF_FORMAT_NAMES.join(', ')} or conll.`, 'nquads')
    .addOption(outputColumns())
    .action(async (files: string[], options: ConvertOptions) =>
      (await import('../convert.js')).convert(files, options),
    );
  withExamples(
    convert,
    'corollary convert ontology.owl --format turtle',
    'corollary convert corpus.conllu --base http://example.org/corpus# --format turtle > corpus.ttl',
    'corollary convert corpus.ttl --format conll --columns ID,FORM,UPOS',
  );
}
