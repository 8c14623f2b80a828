import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { runCommand, scratchFolder } from '../support/command.js';
import { ANCESTOR_RULES, expand, PREFIXES } from '../support/dataset.js';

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
  'broken.ttl': `${PREFIXES}\n:a :parent .`,
};
for (const [name, text] of Object.entries(FILES)) {
  writeFileSync(join(cwd, name), text);
  writeFileSync(join(cwd, `WINDOWS-${name.toUpperCase()}`), asWindowsSavesIt(text));
}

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

  it.for([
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
