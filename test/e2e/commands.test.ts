import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect } from 'vitest';
import { runCommand, scratchFolder, spawnCommand } from '../support/command.js';
import { ANCESTOR_RULES, EX, expand, PREFIXES, TestDataset } from '../support/dataset.js';
import { it, mesh } from '../support/fixtures.js';

const cwd = scratchFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

mkdirSync(join(cwd, 'family'));
for (const [name, content] of Object.entries({
  'family/family.rules': ANCESTOR_RULES,
  'family/one.ttl': `${PREFIXES} :a :parent :b .`,
  'family/TWO.NT.GZ': gzipSync(expand(':b :parent :c .')),
  'bröken "1".ttl': `${PREFIXES}\n:a :parent .`,
  'clash.ttl': `${PREFIXES} :parent a owl:IrreflexiveProperty . :a :parent :a .`,
  'strict.yaml': 'validation: valid\ndata: [family/one.ttl, clash.ttl]\n',
  'words.tsv': 'Birds\t2\nsing\t0\n',
}))
  writeFileSync(join(cwd, name), content);

const env = { COROLLARY_URL: mesh.url };
const corollary = (parameters: string[], input = '') => runCommand(parameters, { cwd, env, input });
const newDataset = () => new TestDataset(mesh.url, `test-${randomUUID().slice(0, 8)}`);

async function fill(dataset) {
  await dataset.putRules(ANCESTOR_RULES, 'family');
  await dataset.add(':a :parent :b . :b :parent :c .');
}

describe('corollary load', () => {
  it('creates a dataset from a folder, with its rules', async () => {
    const dataset = newDataset();
    expect(await corollary(['load', dataset.name, 'family'])).toEqual({
      code: 0,
      stdout: 'Revision 2: facts +2 -0, deductions +3 -0\n',
      stderr: '',
    });
    expect(await dataset.rows('SELECT ?who { :a :ancestor ?who }')).toEqual([':b', ':c']);
    await dataset.destroy();
  });

  it('replaces a graph from stdin, and reads CoNLL', async ({ dataset }) => {
    await dataset.add(':g { :old :p 1 }');
    const { stdout } = await corollary(
      ['load', dataset.name, '-', '--graph', `${EX}g`, '--replace', '--json'],
      `${PREFIXES} :new :p 1 .`,
    );
    expect(JSON.parse(stdout).asserted).toEqual({ added: 1, removed: 1 });
    await corollary(['load', dataset.name, 'words.tsv', '--columns', 'WORD,HEAD']);
    expect(await dataset.rows('SELECT ?word { ?word ?column "sing" }')).toEqual([
      `${dataset.url}/words.tsv#s1_2`,
    ]);
  });

  it('keeps nothing if one file is bad, or the data breaks the manifest’s validation', async ({
    dataset,
  }) => {
    expect(await corollary(['load', dataset.name, 'family/one.ttl', 'bröken "1".ttl'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/bröken .*1.*\.ttl.*Line 2/),
    });
    expect(await dataset.count()).toBe(0);
    const strict = newDataset();
    expect(await corollary(['load', strict.name, 'strict.yaml'])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('violation'),
    });
    expect((await strict.call('/settings')).status).toBe(404);
  });

  it('names the rules and settings that stay when its data is refused', async ({ dataset }) => {
    const flags = ['--rules', 'family/family.rules', '--regime', 'owl-rl', '--validation', 'valid'];
    const { code, stderr } = await corollary(['load', dataset.name, 'clash.ttl', ...flags]);
    expect([code, stderr.split('\n')[0]]).toEqual([
      3,
      'Written before the failure below, and kept: the rule file "family" (revision 1), the settings (revision 2).',
    ]);
    expect([(await dataset.call('/rules/family')).status, await dataset.count()]).toEqual([200, 0]);
  });
});

describe('the clients of a running server', () => {
  it('query prints JSON in a pipe, and any other format that fits the query', async ({ dataset }) => {
    await fill(dataset);
    const select = `${PREFIXES} SELECT ?who ?n { :a :ancestor ?who BIND(1 AS ?n) } ORDER BY ?who`;
    const [json, asked, text, ask, graph, unfit] = await Promise.all([
      corollary(['query', dataset.name], select),
      corollary(['query', dataset.name, select, '--json']),
      corollary(['query', dataset.name, select, '--format', 'text']),
      corollary([
        'query',
        dataset.name,
        `${PREFIXES} ASK { :a :ancestor :b }`,
        '--no-infer',
        '--format',
        'text',
      ]),
      corollary(['query', dataset.name, `${PREFIXES} CONSTRUCT WHERE { :b :parent ?who }`]),
      corollary(['query', dataset.name, select, '--format', 'turtle']),
    ]);
    expect(JSON.parse(json.stdout).results.bindings).toHaveLength(2);
    expect(asked).toEqual(json);
    expect(text.stdout).toBe(
      '-----------\n| who | n |\n===========\n| :b  | 1 |\n| :c  | 1 |\n-----------\n',
    );
    expect([ask.stdout, graph.stdout]).toEqual(['no\n', expand(':b :parent :c .\n')]);
    expect(unfit).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('"turtle" is no format'),
    });
  });

  it('update shows a change as a dry run, and makes it', async ({ dataset }) => {
    await fill(dataset);
    const update = `${PREFIXES} DELETE DATA { :a :parent :b }`;
    const { stdout } = await corollary(['update', dataset.name, update, '--dry-run']);
    expect(stdout.split('\n').sort()).toEqual(
      ['', '- :a :ancestor :b .  # deduced', '- :a :ancestor :c .  # deduced', '- :a :parent :b .'].map(
        expand,
      ),
    );
    expect((await corollary(['update', dataset.name, '-'], update)).stdout).toBe(
      'Revision 3: facts +0 -1, deductions +0 -2\n',
    );
  });

  it('rules puts, lists, shows and deletes', async ({ dataset }) => {
    await dataset.add(':a :parent :b .');
    const rules = async (...parameters) => (await corollary(['rules', dataset.name, ...parameters])).stdout;
    expect(await rules('family/family.rules')).toContain('deductions +1');
    expect(await Promise.all([rules(), rules('--show', 'family')])).toEqual([
      'File    Rule      Firings  Deductions\nfamily  parent          1           1\nfamily  ancestor        0           0\n',
      ANCESTOR_RULES,
    ]);
    expect(await rules('--delete', 'family')).toContain('deductions +0 -1');
  });

  it('explain draws a proof, or what is lacking', async ({ dataset }) => {
    await fill(dataset);
    const [proof, lack] = await Promise.all(
      [':c', ':d'].map((elder) => corollary(['explain', dataset.name, ':a', ':ancestor', elder])),
    );
    expect(proof.stdout.split('\n')).toEqual([
      ':a :ancestor :c  (by ancestor)',
      '├─ :a :ancestor :b  (by parent)',
      '│  └─ :a :parent :b  (asserted)',
      '└─ :b :ancestor :c  (by parent)',
      '   └─ :b :parent :c  (asserted)',
      '',
    ]);
    expect(lack).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(/does not hold.*The rule parent\n.*lacks :a :parent :d/s),
    });
  });

  it('validate lists the violations, and tells by its exit code', async ({ dataset }) => {
    expect(await corollary(['validate', dataset.name])).toMatchObject({
      code: 0,
      stdout: '0 errors, 0 warnings\n',
    });
    await corollary(['load', dataset.name, 'clash.ttl', '--regime', 'owl-rl']);
    expect(await corollary(['validate', dataset.name, '--proofs'])).toMatchObject({
      code: 3,
      stdout: expect.stringMatching(
        /^error: .*owl:IrreflexiveProperty {2}\(asserted\).*1 error, 0 warnings\n$/s,
      ),
    });
  });

  it('watch prints past commits, new ones, and the changes to a query', async ({ dataset }) => {
    await fill(dataset);
    const past = await corollary(['watch', dataset.name, '--no-follow', '--json', '--subject', `${EX}b`]);
    expect(JSON.parse(past.stdout)).toMatchObject({
      revision: 2,
      inferred: { added: [expand(':b :ancestor :c .')] },
    });

    const [commits, answers] = [['--since', '2'], [`${PREFIXES} SELECT ?who { :a :ancestor ?who }`]].map(
      (parameters) => spawnCommand(['watch', dataset.name, ...parameters], { env }),
    );
    try {
      await answers.printed(/# Revision 2\n\+ \?who=:[bc]\n\+ \?who=:[bc]\n/);
      await dataset.delete(':b :parent :c .');
      await answers.printed(/# Revision 3\n- \?who=:c\n$/);
      await commits.printed(/^# Revision 3, .*\n- \S+b> \S+parent> \S+c> \.\n.* # deduced\n/);
    } finally {
      for (const { child } of [commits, answers]) child.kill();
      await Promise.all([commits.exited, answers.exited]);
    }
  });

  it('tell by the exit code that no server answers', async () => {
    const silent = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    const result = await corollary([
      'validate',
      'shop',
      '--url',
      `http://127.0.0.1:${silent.address().port}`,
    ]);
    silent.close();
    expect(result).toMatchObject({ code: 4, stderr: expect.stringContaining('corollary serve') });
  });
});
