import { Option, type Command } from 'commander';
import { addFormatOptions, addReasoningOptions, repeatable, wholeNumber, withExamples } from './options.js';

const json = (what: string): Option => new Option('--json', `Print ${what} as JSON.`);
const dryRun = (): Option =>
  new Option('--dry-run', 'Print the change that it would make, and keep nothing.');
const noInfer = (): Option => new Option('--no-infer', 'Hide deductions from the query.');

/** An action that is loaded when its command runs. Commander gives it the arguments and then the options. */
function lazily<Given extends unknown[]>(
  load: () => Promise<(...given: Given) => Promise<void>>,
): (...given: Given) => Promise<void> {
  return async (...given) => (await load())(...given);
}

export function addClientCommands(program: Command): void {
  const command = (name: string, description: string, ...examples: string[]): Command =>
    withExamples(program.command(name), ...examples.map((example) => `corollary ${name} ${example}`))
      .description(description)
      .argument('<dataset>')
      .addOption(
        new Option('--url <url>', 'The running server.')
          .env('COROLLARY_URL')
          .default('http://127.0.0.1:3030'),
      )
      .addOption(new Option('--token <token>', 'An access token.').env('COROLLARY_TOKEN'));

  const load = command(
    'load',
    'Add files to a dataset: rules and settings first, then all data as one transaction. Creates it if it is missing.',
    'family examples/family',
    'shop orders.nt.gz --graph http://example.org/orders --replace',
    'model model.rdfres',
  );
  addReasoningOptions(load, 'By default unchanged, or owl-rl for a manifest with no rules.')
    .option('--graph <iri>', 'The graph for the triples, or "default".')
    .option('--replace', 'Empty that graph, or the dataset, first.')
    .option('--skip-invalid', 'For N-Triples and N-Quads: load the good lines, and list the others.')
    .addOption(json('the receipt'))
    .action(lazily(async () => (await import('../remote/load.js')).load));

  const query = command(
    'query',
    'Answer a SPARQL query.',
    "example 'SELECT * { ?s ?p ?o } LIMIT 10'",
    'shop report.rq --format csv',
  );
  addFormatOptions(query)
    .argument('[query]', 'Its text or its file. By default, stdin.')
    .addOption(noInfer())
    .option('--timeout <seconds>', 'Stop the query after so long.', wholeNumber(1))
    .action(lazily(async () => (await import('../remote/query.js')).query));

  command('update', 'Apply a SPARQL Update.', "example 'CLEAR DEFAULT' --dry-run", 'shop < prices.ru')
    .argument('[update]', 'Its text or its file. By default, stdin.')
    .addOption(noInfer())
    .addOption(dryRun())
    .addOption(json('the receipt'))
    .action(lazily(async () => (await import('../remote/update.js')).update));

  command(
    'rules',
    "List a dataset's rules, or put, show or delete a rule file.",
    'example',
    'example examples/family/family.rules --dry-run',
    'example --show family',
  )
    .argument('[file]', 'A rule file to put, or - for stdin.')
    .option('--name <name>', 'The name to put it under. By default the name of the file, without .rules.')
    .addOption(
      new Option('--show <name>', 'Print a rule file.').conflicts(['name', 'delete', 'dryRun', 'json']),
    )
    .addOption(new Option('--delete <name>', 'Remove a rule file.').conflicts('name'))
    .addOption(dryRun())
    .addOption(json('the list or the receipt'))
    .action(lazily(async () => (await import('../remote/rules.js')).rules));

  command(
    'watch',
    "Print each commit as it happens, or each change to a query's answers.",
    'example --predicate http://example.org/ancestor',
    "example 'SELECT ?who { ?who <http://example.org/ancestor> ?elder }'",
    'example --since 0 --no-follow --json',
  )
    .argument('[query]', 'The text or the file of a SELECT, or - for stdin.')
    .option('--since <revision>', 'Start after this revision. By default, now.', wholeNumber(0))
    .option('--no-follow', 'End at the last commit.')
    .addOption(repeatable('--subject <iri>', 'Only the triples with this subject.'))
    .addOption(repeatable('--predicate <iri>', 'Only those with this predicate.'))
    .addOption(repeatable('--graph <iri>', 'Only those in this graph, or in "default".'))
    .option('--rejections', 'Also print the writes that were refused.')
    .addOption(noInfer())
    .addOption(json('each change on one line'))
    .action(lazily(async () => (await import('../remote/watch.js')).watch));

  command('explain', 'Prove a triple, or say what the rules lack for it.', 'example :Zeus :ancestor :Gaia')
    .argument('<subject>', 'Each term as in Turtle, or a bare IRI.')
    .argument('<predicate>')
    .argument('<object>')
    .addOption(json('the proof'))
    .action(lazily(async () => (await import('../remote/inquiries.js')).explain));

  command('validate', "List a dataset's violations.", 'shop --clean --proofs')
    .option('--clean', 'Let warnings count as invalid too.')
    .option('--proofs', 'Prove each violation.')
    .addOption(json('the report'))
    .action(lazily(async () => (await import('../remote/inquiries.js')).validate));

  command(
    'check',
    "Compare a dataset's streams, snapshots, records and deductions with each other, while it serves.",
    'shop',
    'shop --repair',
  )
    .option('--repair', 'Mend what is found, and say what was done and what is gone.')
    .addOption(json('the report'))
    .action(lazily(async () => (await import('../remote/check.js')).check));

  command(
    'backup',
    'Write a whole dataset as gzipped N-Quads, with its rules, settings and functions.',
    'shop shop.nq.gz',
  )
    .argument('[file]', 'By default, stdout.')
    .action(lazily(async () => (await import('../remote/backups.js')).backup));

  command(
    'restore',
    "Make a dataset what a backup holds, ours or Fuseki's. Creates it if it is missing.",
    'shop shop.nq.gz',
  )
    .argument('<file>', 'Or - for stdin.')
    .addOption(json('the receipt'))
    .action(lazily(async () => (await import('../remote/backups.js')).restore));
}
