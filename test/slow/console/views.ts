import { gzipSync } from 'node:zlib';
import { describe, expect } from 'vitest';
import { EX, PREFIXES } from '../../support/dataset.js';
import { it } from './fixtures.js';
import {
  button,
  download,
  eventually,
  expectAccessible,
  expectRefusals,
  open,
  proof,
  upload,
  visit,
} from './page.js';

describe('the views', () => {
  it('loads each good file, whatever its encoding, and names the place in a bad one', async ({
    tab,
    dataset,
  }) => {
    const { page, faults } = tab;
    await open(page, dataset);
    await upload(page, {
      'bad.ttl': '<urn:a> <urn:p> <urn:b> .\n<urn:a> oops',
      'WIDE.TTL': Buffer.from('\uFEFF<urn:a> <urn:p> "é" .\r\n', 'utf16le'),
      'packed.jsonld.gz': gzipSync('{"@id": "urn:a", "urn:p": "z", "<i>sku": 1}'),
    });
    await page.getByText('Revision 3: 1 fact added.').waitFor();
    expect(await page.getByRole('alert').textContent()).toMatch(/^Line 2/);
    expect(await page.getByRole('list', { name: 'Warnings' }).textContent()).toContain('"<i>sku"');
    expect(await dataset.rows('SELECT ?o { ?s ?p ?o }')).toEqual(['z', 'é']);
    expect(await download(page, 'Facts, as TriG')).toContain('"é"');
    await expectAccessible(page);
    await eventually(() => faults.join()).toMatch(/^400 \S+$/);
    faults.length = 0;
  });

  it('says what a missing triple lacks, and why a write was rejected', async ({
    tab: { page, faults },
    dataset,
  }) => {
    await dataset.putRules(`@prefix : <${EX}> .
      [voter: (?p :age ?age) ge(?age, 18) noValue(?p, :banned) -> (?p a :Voter)]
      [negative: (?p :age ?age) lessThan(?age, 0) -> (?p rb:violation error('age', 'Negative age', ?age))]`);
    await dataset.add(':ada :age 30 ; :banned true .');
    await open(page, dataset, 'resource', { iri: `${EX}ada` });
    await eventually(() => page.getByLabel('Subject').inputValue()).toBe(':ada');
    await page.getByLabel('Predicate').fill('a');
    await page.getByLabel('Object').fill(':Voter');
    await button(page, 'Explain').click();
    await eventually(() => proof(page)).toEqual([
      '  noValue(:ada, :banned) | missing',
      '  :ada :banned true | blocks it',
      '  :ada :age 30 | holds',
    ]);
    await expectAccessible(page);
    await dataset.delete(':ada :banned true .');
    await eventually(async () => (await proof(page))[0]).toBe(':ada rdf:type :Voter | voter');
    await expectRefusals(faults, [`404 /${dataset.name}/explain`]);

    await visit(page, 'Settings');
    await page.getByLabel('Validation').selectOption('valid');
    await button(page, 'Save settings').click();
    await page.getByText('Revision 4: no triple changed.').waitFor();
    await visit(page, 'Changes');
    await page.getByRole('article', { name: 'Revision 4' }).getByText('validation: "valid"').waitFor();
    await dataset.call('/patch', { method: 'POST', body: { add: `${PREFIXES} :bob :age -1 .` } });
    await page.getByRole('article', { name: 'Revision 5' }).getByText('validation-failed').waitFor();
    await button(page, 'Proof').click();
    expect(await proof(page)).toContain('  :bob :age -1 | asserted');
    await expectAccessible(page);
  });

  it('registers an ontology, reasons with it, and walks its tree by keyboard', async ({
    tab: { page },
    dataset,
  }) => {
    await open(page, dataset, 'ontologies', { tab: 'registry' });
    await page.getByLabel('Prefix', { exact: true }).fill('ship');
    await page.getByLabel('Namespace', { exact: true }).fill(`${EX}ship#`);
    const owl = `\uFEFF${PREFIXES} <#Sloop> a owl:Class ; rdfs:subClassOf <#Boat> . <#Boat> rdfs:subClassOf <#Vessel> .`;
    await page
      .getByLabel('Ontology file')
      .setInputFiles({ name: 'ship.ttl', mimeType: '', buffer: Buffer.from(owl, 'utf16le') });
    await button(page, 'Register').click();
    await page.getByText('Registered ship, with 3 triples.').waitFor();
    await page.getByRole('link', { name: 'Context' }).click();
    await page.getByText(`"ship": "${EX}ship#"`).waitFor();

    await visit(page, 'Settings');
    await page.getByLabel('Regime', { exact: true }).selectOption('rdfs');
    await page.getByRole('checkbox', { name: 'ship' }).check();
    await button(page, 'Save settings').click();
    await page.getByText(/3 facts added, \d+ deductions? added/).waitFor();

    await visit(page, 'Ontologies');
    await page.getByRole('tree').focus();
    for (const name of ['ship:Boat', 'ship:Sloop']) {
      await page.keyboard.press('ArrowRight');
      await page.getByRole('treeitem', { name }).waitFor();
      await page.keyboard.press('ArrowDown');
    }
    await page.keyboard.press('Enter');
    await page.getByRole('region', { name: 'Sloop' }).getByRole('link', { name: 'ship:Boat' }).waitFor();
    await page.reload();
    await page.getByRole('treeitem', { name: 'ship:Sloop', selected: true, level: 3 }).waitFor();
  });

  it("leads LOD Gateway's routes to its views, with the records counted by type", async ({
    tab: { page },
    dataset,
  }) => {
    const ingest = (...lines: object[]) =>
      dataset.send('POST', '/ingest', lines.map((line) => JSON.stringify(line)).join('\n'));
    await ingest(...['a', 'b', 'c', 'd'].map((id) => ({ id, type: 'Person' })), { id: 'e' });
    await ingest({ id: 'a', _delete: true }, { id: 'b', type: 'Group' });
    await page.goto(`${dataset.url}/dashboard`);
    const records = page.getByRole('region', { name: 'Records' });
    await records.getByText('4 records, after 7 changes.').waitFor();
    expect(await records.getByRole('listitem').allTextContents()).toEqual(['Person2', 'Group1', 'no type1']);
    await page.goto(`${dataset.url}/sparql-ui`);
    await page.getByRole('textbox', { name: 'SPARQL' }).waitFor();
    expect(await page.title()).toBe(`Query · ${dataset.name} · Corollary`);
  });
});
