import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve as resolvePath } from 'node:path';
import { fileURLToPath } from 'node:url';

/** COROLLARY_TEST_CHECKOUT names another built checkout to run, such as a release that a new test should fail on. */
export const CHECKOUT = resolvePath(
  process.env.COROLLARY_TEST_CHECKOUT || fileURLToPath(new URL('../..', import.meta.url)),
);
const COMMAND = join(CHECKOUT, 'bin/corollary.js');

export const scratchFolder = () => mkdtempSync(join(tmpdir(), 'corollary-test-'));

/** Starts the `corollary` command, with none of the caller's own settings. */
export function spawnCommand(parameters: string[], { env = {}, cwd = undefined } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('COROLLARY_'));
  const child = spawn(process.execPath, [COMMAND, ...parameters], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const exited = once(child, 'exit').then(([code]) => code);

  /** Resolves with the first match on stdout, or rejects with the log if the command ends first. */
  const printed = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const check = () => pattern.test(output.stdout) && resolve(pattern.exec(output.stdout));
      child.stdout.on('data', check);
      check();
      exited.then((code) =>
        reject(new Error(`corollary ${parameters.join(' ')} ended with ${code}:\n${output.stderr}`)),
      );
    });
  return { child, output, exited, printed };
}

/** Runs the command to its end. */
export async function runCommand(parameters: string[], { input = '', ...options } = {}) {
  const { child, output } = spawnCommand(parameters, options);
  child.stdin.on('error', () => undefined).end(input);
  const [code] = await once(child, 'close');
  return { code, ...output };
}
