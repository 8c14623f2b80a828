import { RDF_FORMATS } from '#rdf';
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ReasonOptions } from '../reason/reason.js';

function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above 0.');
}

export function addReasonCommand(program: Command): void {
  program
    .command('reason')
    .description("Reason over files, with no server. Prints the closure, or a query's result.")
    .argument('<file...>', 'RDF files, gzipped or not, or - for stdin. The extension gives the format.')
    .option(
      '--rules <file>',
      "Rules in Jena's syntax, or in Notation3 for a .n3 file. Can be repeated.",
      (file: string, files: string[] | undefined) => [...(files ?? []), file],
    )
    .addOption(
      new Option('--regime <name>', 'Built-in rules. With no --rules either, owl-rl.').choices([
        'none',
        'rdfs',
        'owl-rl',
      ]),
    )
    .option('--inferred-only', 'Print only the deductions.')
    .addOption(
      new Option('--query <file>', 'A SPARQL query to answer over the closure.').conflicts('inferredOnly'),
    )
    .option(
      '--format <name>',
      `For RDF: ${Object.keys(RDF_FORMATS).join(', ')}. For a table: json, xml, csv, tsv, text.`,
    )
    .addOption(
      new Option('--input-format <name>', 'The format of every input file.').choices(
        Object.keys(RDF_FORMATS),
      ),
    )
    .option(
      '--max-derived <count>',
      'Stop a runaway rule after so many facts. Default: two million, plus four for each triple read.',
      wholeNumber,
    )
    .addHelpText(
      'after',
      '\nExample:\n  corollary reason examples/family/family.ttl --rules examples/family/family.rules --inferred-only',
    )
    .action(async (files: string[], options: ReasonOptions) =>
      (await import('../reason/reason.js')).reason(files, options),
    );
}
