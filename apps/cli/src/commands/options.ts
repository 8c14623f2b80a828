// What the commands' definitions share. The work itself is loaded only when a command runs.
import { RDF_FORMATS } from '#rdf/portable';
import { InvalidArgumentError, Option, type Command } from 'commander';

export const RDF_FORMAT_NAMES = Object.keys(RDF_FORMATS);
const FORMAT_HELP = `For RDF: ${RDF_FORMAT_NAMES.join(', ')}. For a table: json, xml, csv, tsv, text.`;

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} Can be repeated.`).argParser(
    (value: string, earlier: string[] | undefined) => [...(earlier ?? []), value],
  );
}

export function withExamples(command: Command, ...examples: string[]): Command {
  const lines = examples.map((example) => `  ${example}`).join('\n');
  return command.addHelpText('after', `\nExample${examples.length > 1 ? 's' : ''}:\n${lines}`);
}

/** Commander's own `implies` won't do for `--json`: the value that it implies counts as a conflict. */
export function addFormatOptions(command: Command, moreHelp = ''): Command {
  return command
    .option('--format <name>', `${FORMAT_HELP} ${moreHelp}`.trim())
    .addOption(new Option('--json', 'The same as --format json.').conflicts('format'))
    .hook('preAction', () => {
      if (command.getOptionValue('json')) command.setOptionValue('format', 'json');
    });
}

export function addInputOptions(command: Command): Command {
  return command
    .addOption(
      new Option(
        '--input-format <name>',
        'The format of every input file. By default, its extension tells.',
      ).choices([...RDF_FORMAT_NAMES, 'conll']),
    )
    .option('--columns <names>', "CoNLL's column names, with commas between. By default, those of CoNLL-U.")
    .option(
      '--base <iri>',
      'What relative IRIs resolve against, and what the IRIs of CoNLL words begin with.',
    );
}

export function addReasoningOptions(command: Command, defaultRegime: string): Command {
  return addInputOptions(command)
    .argument('<file...>', 'Data files, gzipped or not; folders; YAML or .rdfres manifests; or - for stdin.')
    .addOption(repeatable('--rules <file>', "Rules in Jena's syntax, or in Notation3 for a .n3 file."))
    .addOption(
      new Option('--regime <name>', `Built-in rules. ${defaultRegime}`).choices(['none', 'rdfs', 'owl-rl']),
    )
    .addOption(
      new Option('--validation <mode>', 'valid refuses data with errors; clean, also with warnings.').choices(
        ['none', 'valid', 'clean'],
      ),
    );
}
