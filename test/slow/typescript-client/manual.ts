import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/command.js';
import { runTypeScript } from '../../support/program.js';
import { projectRoot } from '../../support/shared-data.js';
import { it, mesh } from './fixtures.js';

it("the manual's code compiles strictly, and prints what it shows", async () => {
  const manual = readFileSync(join(projectRoot, 'docs/client.md'), 'utf8');
  const source = [...manual.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code).join('\n');
  const folder = scratchFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const app = join(folder, 'app');
  mkdirSync(join(app, 'node_modules'), { recursive: true });
  symlinkSync(join(projectRoot, 'node_modules'), join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(app, 'node_modules/corollary'));

  const program = source
    .replaceAll('http://localhost:3030', mesh.url)
    .replaceAll('nats://localhost:4222', mesh.natsUrl);
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true, skipLibCheck: true };
  const shown = [...source.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
  expect(shown.length).toBeGreaterThan(10);
  expect((await runTypeScript(app, program, decorators)).trimEnd().split('\n')).toEqual(shown);
});
