import { VERSION } from '#platform/config';
import { Command, CommanderError } from 'commander';
import { addClientCommands } from './commands/clients.js';
import { addFileCommands } from './commands/files.js';
import { addServerCommands } from './commands/servers.js';
import { describeFailure, ExitCode, exitCodeOf } from './failure.js';

// A reader such as `head` may close the pipe early, and that is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    if (stream === process.stdout) process.exit();
  });
}

const program = new Command('corollary')
  .description('Exact, incremental reasoning over RDF.')
  .version(VERSION)
  .showHelpAfterError('Run it with --help to see what it takes.')
  .configureHelp({ subcommandTerm: (command) => command.name() })
  .exitOverride()
  .addHelpText(
    'after',
    '\nEach command has its own --help, with examples.\nExit codes: 0 success, 1 failure, 2 wrong usage, 3 the data is invalid or the triple does not hold,\n4 no server answers.',
  );
addServerCommands(program.commandsGroup('Servers:'));
addFileCommands(program.commandsGroup('On files, with no server:'));
addClientCommands(program.commandsGroup('On a running server:'));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && ExitCode.usage;
  else process.stderr.write(`corollary: ${describeFailure(error)}\n`, () => process.exit(exitCodeOf(error)));
}
