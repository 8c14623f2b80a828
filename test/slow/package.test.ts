// The package as a user gets it: installed into a project outside the checkout.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { scratchFolder } from '../support/command.js';
import { run, runTypeScript } from '../support/program.js';
import { expectQuickstart } from '../support/quickstart.js';
import { projectRoot } from '../support/shared-data.js';
import { waitFor } from '../support/wait.js';

const { devDependencies } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));

const folder = scratchFolder();
const project = join(folder, 'project');
const installed = join(project, 'node_modules/corollary');
const command = join(project, 'node_modules/.bin/corollary');
// As in a user's shell: without what `npm run` and our own settings put there.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(COROLLARY_|npm_(?!config_(registry|cache)))/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((path) => !path.includes('node_modules'))
    .join(':'),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

async function tarball() {
  const name = await run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder], {
    cwd: projectRoot,
    env,
  });
  return join(folder, name.trim());
}

/** A repository of the working tree, so that changes count before they are committed. */
async function gitUrl() {
  const cwd = join(folder, 'repository');
  const files = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: projectRoot,
  });
  for (const file of files.split('\0'))
    if (file && existsSync(join(projectRoot, file))) cpSync(join(projectRoot, file), join(cwd, file));
  await run('git', ['init'], { cwd });
  await run('git', ['add', '.'], { cwd });
  await run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '-m', 'Package'], {
    cwd,
  });
  return `git+${pathToFileURL(cwd)}`;
}

async function serve() {
  const flags = ['--example', '--port', '0', '--nats-port', '0', '--data', join(folder, 'data')];
  const child = spawn(command, ['serve', ...flags], { cwd: project, env });
  const closed = once(child, 'close');
  onTestFinished(async () => {
    child.kill();
    await closed;
    rmSync(join(folder, 'data'), { recursive: true, force: true });
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  await waitFor(() => output.includes('is ready at') || child.exitCode !== null, 180_000);
  expect(output).toContain('Corollary is ready');
  return { url: /is ready at (\S+)/.exec(output)[1], natsUrl: /nats:\/\/[\d.:]+/.exec(output)[0] };
}

const program = ({ url, natsUrl }) => `
  import { connect, namespace, quad, sparql, type Row } from 'corollary/client';
  import { connectNats } from 'corollary/client/nats';
  import { CorollaryModule } from 'corollary/client/nest';
  import { Engine } from 'corollary/engine';
  import { CorollaryContainer } from 'corollary/testcontainers';

  const ex = namespace('http://example.org/');
  const nats = await connectNats('${natsUrl}');
  const publisher = nats.publisher('example');
  await publisher.outcome(await publisher.write({ add: quad(ex.Ares, ex.parent, ex.Zeus) }));
  await nats.close();
  const rows: Row[] = await connect('${url}/example').select(sparql\`SELECT * { \${ex.Ares} \${ex.ancestor} ?who }\`);
  console.log(rows.length);

  const engine = new Engine({ regime: 'rdfs' });
  const rdfs = namespace('http://www.w3.org/2000/01/rdf-schema#');
  await engine.write({ add: [quad(ex.parent, rdfs.range, ex.Parent), quad(ex.Ares, ex.parent, ex.Zeus)] });
  console.log(await engine.ask(sparql\`ASK { \${ex.Zeus} a \${ex.Parent} }\`));

  console.log(new CorollaryContainer().withDataset('shop').constructor.name);
  console.log(CorollaryModule.forRoot({ dataset: 'shop' }).module.name);

  // @ts-expect-error: the types are real, and not any.
  const wrong = (): number => rows[0].who?.value;
`;

beforeAll(() => {
  mkdirSync(project);
  const dependencies = {
    '@types/node': devDependencies['@types/node'],
    testcontainers: devDependencies.testcontainers,
  };
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, dependencies }));
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

// One project serves for both, which saves installing the dependencies twice.
it.each([
  ['npm pack', tarball],
  ['a git URL', gitUrl],
])('works when installed from %s', { timeout: 1_200_000 }, async (_source, make) => {
  rmSync(installed, { recursive: true, force: true });
  await run('npm', ['install', `corollary@${await make()}`], { cwd: project, env });

  const family = join(installed, 'examples/family/family');
  const closure = await run(command, ['reason', `${family}.ttl`, '--rules', `${family}.rules`], {
    cwd: project,
    env,
  });
  expect(closure).toContain(
    '<http://example.org/Zeus> <http://example.org/ancestor> <http://example.org/Gaia> .',
  );

  const mesh = await serve();
  await expectQuickstart(mesh.url);
  expect((await (await fetch(`${mesh.url}/$/openapi.json`)).json()).openapi).toMatch(/^3/);
  const page = await (await fetch(mesh.url, { headers: { accept: 'text/html' } })).text();
  const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], mesh.url));
  expect([script.status, (await script.text()).length > 10_000]).toEqual([200, true]);

  expect(await runTypeScript(project, program(mesh))).toBe('3\ntrue\nCorollaryContainer\nCorollaryModule\n');
  const example = join(installed, 'examples/access-control/run.js');
  const running = { ...env, COROLLARY_URL: mesh.url, COROLLARY_NATS: mesh.natsUrl };
  expect(await run(process.execPath, [example], { cwd: project, env: running })).toContain('granted: ada');
});
