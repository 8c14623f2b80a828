import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { projectRoot } from '../support/shared-data.js';

const asModule = (code: string) => `data:text/javascript,${encodeURIComponent(code)}`;

/** Reports each module on stderr as it is resolved. Whatever CommonJS loads is reached through one of these. */
const HOOKS = `import { writeSync } from 'node:fs';
export async function resolve(specifier, context, next) {
  const resolved = await next(specifier, context);
  writeSync(2, resolved.url + '\\n');
  return resolved;
}`;

it('runs the code of docs/engine.md from the built package, and loads no Nest, NATS or Prisma', async () => {
  const manual = readFileSync(join(projectRoot, 'docs/engine.md'), 'utf8');
  const code = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, block]) => block).join('\n');
  const register = asModule(`(await import('node:module')).register(${JSON.stringify(asModule(HOOKS))})`);
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--import', register, '--input-type=module', '--eval', code],
    { cwd: projectRoot },
  );

  const promised = [...code.matchAll(/; \/\/ (.*)/g)].map(([, text]) => text);
  expect(stdout.trim().split('\n')).toEqual(promised);
  const modules = stderr.split('\n');
  expect(modules).toContainEqual(expect.stringContaining('/libs/rete/dist/reasoner.js'));
  expect(modules.filter((url) => /nestjs|nats|prisma|fastify|libs\/(events|platform)/.test(url))).toEqual([]);
});
