import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/** Runs a command to its end, and gives its stdout. A failure shows all that it printed. */
export async function run(command: string, parameters: string[], options = {}) {
  try {
    return (await promisify(execFile)(command, parameters, { maxBuffer: 1 << 26, ...options })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Compiles a program in a folder as a strict user would, and runs it. */
export async function runTypeScript(folder: string, source: string, compilerOptions = {}) {
  const strict = { strict: true, module: 'nodenext', target: 'es2023', types: ['node'], ...compilerOptions };
  writeFileSync(join(folder, 'program.mts'), source);
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: strict, files: ['program.mts'] }),
  );
  await run(process.execPath, [TSC, '-p', folder]);
  return run(process.execPath, ['program.mjs'], { cwd: folder, timeout: 120_000 });
}
