import { VERSION } from '#platform/config';
import { Command } from 'commander';
import { addBackupCommands } from './commands/backup.js';
import { addReasonCommand } from './commands/reason.js';
import { addServerCommands } from './commands/servers.js';
import { describeFailure } from './failure.js';

// A reader such as `head` may close the pipe early, and that is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
  process.exit(0);
});

const program = new Command('corollary')
  .description('Exact, incremental reasoning over RDF.')
  .version(VERSION)
  .showHelpAfterError('Run it with --help to see what it takes.');
addServerCommands(program);
addReasonCommand(program);
addBackupCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  process.stderr.write(`corollary: ${describeFailure(error)}\n`, () => process.exit(1));
}
