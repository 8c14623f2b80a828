import { VERSION } from '#platform/config';
import { Command } from 'commander';
import { addClientCommands } from './commands/clients.js';
import { addFileCommands } from './commands/files.js';
import { addServerCommands } from './commands/servers.js';

export const program = new Command('corollary')
  .description('Exact, incremental reasoning over RDF.')
  .version(VERSION)
  .showHelpAfterError('Run it with --help to see what it takes.')
  .configureHelp({ subcommandTerm: (command) => command.name() })
  .exitOverride()
  .addHelpText(
    'after',
    '\nEach command has its own --help, with examples.\nExit codes: 0 success, 1 failure, 2 wrong usage, 3 the data is invalid or damaged, or the triple does not hold,\n4 no server answers.',
  );
addServerCommands(program.commandsGroup('Servers:'));
addFileCommands(program.commandsGroup('On files, with no server:'));
addClientCommands(program.commandsGroup('On a running server:'));
