import { CommanderError } from 'commander';
import { describeFailure, ExitCode, exitCodeOf } from './failure.js';
import { program } from './program.js';

// A reader such as `head` may close the pipe early, and that is no error.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    if (stream === process.stdout) process.exit();
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && ExitCode.usage;
  else process.stderr.write(`corollary: ${describeFailure(error)}\n`, () => process.exit(exitCodeOf(error)));
}
