import { describe, expect } from 'vitest';
import { EX } from '../../support/dataset.js';
import { it } from './fixtures.js';
import {
  button,
  editor,
  editorText,
  eventually,
  expectAccessible,
  expectRefusals,
  open,
  rows,
  visit,
  write,
} from './page.js';

describe('the editor', () => {
  it('completes, declares prefixes, marks errors at their place, and keeps its tabs', async ({
    tab,
    dataset,
  }) => {
    const { page, faults } = tab;
    await dataset.add(':ada a <http://xmlns.com/foaf/0.1/Person> ; <http://xmlns.com/foaf/0.1/name> "Ada" .');
    await open(page, dataset, 'query');
    await editor(page).click();
    await page.keyboard.press('Control+Space');
    await page.getByRole('listbox').waitFor();
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await page.keyboard.press('Control+a');
    const complete = async (typed: string, option: string) => {
      await page.keyboard.type(typed);
      await page
        .locator('[role=option][aria-selected] .cm-completionLabel')
        .getByText(option, { exact: true })
        .waitFor();
      // The editor takes no key for a choice in the first moments of a list, so the mouse picks.
      await page.locator('[role=option][aria-selected]').click();
    };
    await complete('sel', 'SELECT');
    await complete(' ?person ?name { ?pe', '?person');
    await complete(' a foaf:P', 'foaf:Person');
    await complete(' ; foaf:na', 'foaf:name');
    await page.keyboard.type(' ?name ');
    const query =
      'PREFIX foaf: <http://xmlns.com/foaf/0.1/>\nSELECT ?person ?name { ?person a foaf:Person ; foaf:name ?name }';
    expect(await editorText(page)).toBe(query);
    await page.keyboard.press('Control+Enter');
    await eventually(() => rows(page)).toEqual([`${EX}ada Ada`]);

    await button(page, 'New query').click();
    await write(page, '# Broken\nSELECT * {\n  ?s ?p ?o .\n  ?s nope:name ?name\n}');
    await eventually(() => page.locator('.cm-lintRange-error').allTextContents()).toEqual(['nope:name']);
    await page.getByText('Line 4, column 6: The prefix "nope:" is not declared.').waitFor();
    await expectAccessible(page);
    await page.reload();
    await button(page, 'Broken').waitFor();
    await button(page, 'Close this query').click();
    await eventually(() => editorText(page)).toBe(query);

    await visit(page, 'Rules');
    await write(
      page,
      '[fine: (?a eg:p ?b) -> (?b eg:p ?a)]\n[broken: (?a eg:p ?b) lesThan(?a, ?b) -> (?a eg:q ?b)]',
    );
    await eventually(() => page.locator('.cm-lintRange-error').allTextContents()).toEqual(['lesThan']);
    await button(page, 'Save').click();
    await page
      .getByRole('alert')
      .getByText(/^Line 2.*lessThan/)
      .waitFor();
    await expectRefusals(faults, [`400 /${dataset.name}/rules/main`]);

    await write(page, '[aged: (?person eg:age ?a) -> (?persno a eg:Aged)]');
    for (const action of ['Preview', 'Save']) {
      await page.getByRole('button', { name: action }).click();
      await page.getByText(action === 'Save' ? /^Revision \d+: / : 'This is a dry run.').waitFor();
      expect(await page.getByRole('list', { name: 'Warnings' }).textContent()).toContain(
        'Did you mean ?person?',
      );
    }
    await expectAccessible(page);
  });
});
