import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { runCommand, scratchFolder, spawnCommand } from '../support/command.js';
import { ANCESTOR_RULES, EX, expand, PREFIXES } from '../support/dataset.js';

const cwd = scratchFolder();
afterAll(() => rmSync(cwd, { recursive: true }));

const asWindowsSavesIt = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
const FILES = {
  'data.ttl': `${PREFIXES}\n:a :parent :b .\n:b :parent :c .\n`,
  'family.rules': ANCESTOR_RULES,
  'elders.rq': `${PREFIXES}\nSELECT ?elder { :a :ancestor ?elder } ORDER BY ?elder`,
  'schema.ttl': `${PREFIXES} :parent owl:inverseOf :child .`,
  'outer.rules': '@include <family.rules>.',
  'upward.rules': '-> (eg:c eg:n 0). [upward: (?c eg:n ?n) addOne(?n, ?m) -> (?c eg:n ?m)]',
  'start.ru': `${PREFIXES} INSERT { :a :reached ?elder } WHERE { :a :ancestor ?elder ; :parent ?elder }`,
  'climb.ru': `${PREFIXES} DELETE { :a :reached ?x } INSERT { :a :reached ?y } WHERE { :a :reached ?x . ?x :parent ?y }`,
  'count.ru': `${PREFIXES} DELETE { :a :reached ?n } INSERT { :a :reached ?m } WHERE { OPTIONAL { :a :reached ?n } BIND(COALESCE(?n + 1, 1) AS ?m) }`,
  'reached.rq': `${PREFIXES} SELECT ?place { :a :reached ?place }`,
  'more.ttl': `${PREFIXES} :c :parent :d .`,
  'model.rdfres': 'validationMode: jena-clean\ndataModels:\n  - data.ttl\nschemaModels:\n  - schema.ttl\n',
  'clash.ttl': `${PREFIXES} :parent a owl:IrreflexiveProperty . :a :parent :a .`,
  'typo.yaml': 'data: data.ttl\nrulez: [family.rules]\n',
  'broken.ttl': `${PREFIXES}\n:a :parent .`,
};
for (const [name, text] of Object.entries(FILES)) {
  writeFileSync(join(cwd, name), text);
  writeFileSync(join(cwd, `WINDOWS-${name.toUpperCase()}`), asWindowsSavesIt(text));
}
mkdirSync(join(cwd, 'folder/inner'), { recursive: true });
for (const name of ['inner/data.ttl', 'family.rules', 'elders.rq'])
  writeFileSync(join(cwd, 'folder', name), FILES[name.replace('inner/', '')]);
writeFileSync(join(cwd, 'folder/all.yml'), 'data: [inner]\nrules: family.rules\n');

const reason = (parameters, input) => runCommand(['reason', ...parameters.split(' ')], { cwd, input });
const lines = ({ stdout }) => stdout.split('\n').filter(Boolean).sort();

describe('corollary reason', () => {
  const deductions = [':a :ancestor :b .', ':a :ancestor :c .', ':b :ancestor :c .'].map(expand);

  it('prints the closure, or only the deductions, from files or stdin', async () => {
    expect(lines(await reason('data.ttl --rules family.rules'))).toEqual(
      [...deductions, ...[':a :parent :b .', ':b :parent :c .'].map(expand)].sort(),
    );
    expect(lines(await reason('- --rules outer.rules --inferred-only', FILES['data.ttl']))).toEqual(
      deductions,
    );
  });

  it('uses OWL 2 RL when it is given neither rules nor a regime', async () => {
    expect(lines(await reason('data.ttl schema.ttl --inferred-only'))).toContain(expand(':b :child :a .'));
    expect(lines(await reason('data.ttl schema.ttl --inferred-only --regime none'))).toEqual([]);
  });

  it('answers a query, also from files in UTF-16 with CRLF and upper-case names', async () => {
    const expected = {
      code: 0,
      stdout: 'elder\r\nhttp://example.org/b\r\nhttp://example.org/c\r\n',
      stderr: '',
    };
    expect(await reason('data.ttl --rules family.rules --query elders.rq --format csv')).toEqual(expected);
    expect(
      await reason('WINDOWS-DATA.TTL --rules WINDOWS-FAMILY.RULES --query WINDOWS-ELDERS.RQ --format csv'),
    ).toEqual(expected);
  });

  it('takes --json for --format json, but not both', async () => {
    const [json, both] = await Promise.all(
      ['', ' --format turtle'].map((more) => reason(`data.ttl --regime none --json${more}`)),
    );
    expect(JSON.parse(json.stdout)).toMatchObject([{ '@id': `${EX}a` }, { '@id': `${EX}b` }]);
    expect(both).toMatchObject({ code: 2, stdout: '' });
  });

  it('reads a folder, and a manifest with paths relative to itself', async () => {
    const fromFolder = await reason('folder --inferred-only');
    expect([lines(fromFolder), fromFolder.stderr]).toEqual([
      deductions,
      'Skipped 2 files: folder/all.yml, folder/elders.rq\n',
    ]);
    expect(lines(await reason('folder/all.yml --inferred-only'))).toEqual(deductions);
  });

  it('reads an .rdfres file with OWL, and prints no result for data that is not clean', async () => {
    expect(lines(await reason('WINDOWS-MODEL.RDFRES --inferred-only'))).toContain(expand(':b :child :a .'));
    expect(await reason('model.rdfres clash.ttl')).toEqual({
      code: 3,
      stdout: '',
      stderr: expect.stringMatching(
        /^error: .*:a.*\ncorollary: The data is not clean: it has 1 violation.\n$/,
      ),
    });
  });

  it('applies updates in order, each once, a number of times, or until nothing changes', async () => {
    const reached = async (updates) =>
      (
        await reason(`data.ttl more.ttl --rules family.rules ${updates} --query reached.rq --format text`)
      ).stdout.split('\n')[3];
    expect(
      await Promise.all(
        [
          '--update start.ru --update climb.ru',
          '--update start.ru --update climb.ru{u}',
          '--update count.ru{3}',
        ].map(reached),
      ),
    ).toEqual(['| :c    |', '| :d    |', '| 3     |']);
  });

  it('is quiet when its reader leaves early', async () => {
    const { child, output, exited } = spawnCommand(['reason', '-', '--regime', 'none']);
    child.stdin.end(Array.from({ length: 20_000 }, (_, index) => expand(`:a :p "${index}" .\n`)).join(''));
    child.stdout.once('data', () => child.stdout.destroy());
    expect([await exited, output.stderr]).toEqual([0, '']);
  });

  it.for([
    ['typo.yaml', /^corollary: typo.yaml: Line 2, column 1: "rulez" is no key.*\n$/],
    [
      'data.ttl --regime none --update count.ru{u}',
      /^corollary: count.ru: It still changes the data after 1000 rounds.*\n$/,
    ],
    ['data.ttl broken.ttl', /^corollary: broken.ttl: Line 2\b.*\n$/],
    ['missing.ttl', /^corollary: missing.ttl can't be used: there is no such file.*\n$/],
    ['family.rules', /^corollary: family.rules: The name does not tell the format.*\n$/],
    [
      'data.ttl --rules upward.rules --max-derived 1000',
      /^corollary: Reasoning derived more than 1000 facts.*upward.*\n$/,
    ],
    ['data.ttl --format csv', /^corollary: "csv" is no format for RDF.*\n$/],
  ])('prints one sentence and no result for %s', async ([parameters, message]) => {
    expect(await reason(parameters)).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  });
});
