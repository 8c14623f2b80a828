import { describe, expect } from 'vitest';
import { ANCESTOR_RULES, EX, TestDataset } from '../../support/dataset.js';
import { FAMILY, it, mesh } from './fixtures.js';
import { button, eventually, expectAccessible, proof, rows, upload, visit, write } from './page.js';

describe('a first visit', () => {
  it('goes from an empty server to a proof, and to a live result that a delete changes', async ({
    tab: { page, faults },
  }) => {
    await page.goto(mesh.url);
    await page.getByText('Give it facts and rules.').waitFor();
    await expectAccessible(page);
    await page.getByLabel('Name').fill('family');
    await page.keyboard.press('Enter');

    await upload(page, { 'family.ttl': FAMILY });
    await page.getByText('Revision 1: 2 facts added.').waitFor();
    await page.getByRole('link', { name: 'Write a rule' }).click();
    await write(page, ANCESTOR_RULES);
    await button(page, 'Preview').click();
    await page.getByRole('list', { name: '3 deductions added' }).getByText(':Zeus :ancestor :Gaia').waitFor();
    await expectAccessible(page);
    const dataset = new TestDataset(mesh.url, 'family');
    expect(await dataset.count()).toBe(2);
    await button(page, 'Save').click();
    await page.getByText('Revision 2: 3 deductions added.').waitFor();
    await eventually(() => page.locator('.firings tbody tr').allInnerTexts()).toEqual([
      'parent\t2\t2\t',
      'ancestor\t1\t1\t',
    ]);
    await eventually(() => page.locator('.status-bar dd').allTextContents()).toEqual(['2', '3', '2', '0']);

    await visit(page, 'Query');
    await write(page, `PREFIX : <${EX}> SELECT ?elder { :Zeus :ancestor ?elder } ORDER BY ?elder`);
    await page.keyboard.press('Control+Enter');
    await eventually(() => rows(page)).toEqual([':Cronus', ':Gaia']);
    await page.getByRole('switch', { name: 'Deductions' }).uncheck();
    await page.getByText('Deductions are off.').waitFor();
    await page.getByRole('switch', { name: 'Deductions' }).check();
    await page.getByRole('switch', { name: 'Live' }).check();
    await page.locator('.badge.live').waitFor();

    const [other] = await Promise.all([
      page.context().waitForEvent('page'),
      page.getByRole('link', { name: ':Gaia' }).click({ modifiers: ['Control'] }),
    ]);
    await other.getByRole('link', { name: 'Deduced: why :Zeus :ancestor :Gaia?' }).click();
    await eventually(() => proof(other)).toEqual([
      ':Zeus :ancestor :Gaia | ancestor',
      '  :Zeus :ancestor :Cronus | parent',
      '    :Zeus :parent :Cronus | asserted',
      '  :Cronus :ancestor :Gaia | parent',
      '    :Cronus :parent :Gaia | asserted',
    ]);
    await expectAccessible(other);
    await other.getByRole('link', { name: 'Try removing :Cronus :parent :Gaia' }).click();
    await button(other, 'Dry run').click();
    await other.getByRole('region', { name: 'Preview' }).getByText('2 deductions withdrawn').waitFor();
    expect(await dataset.count()).toBe(5);
    await button(other, 'Apply').click();
    await other.getByRole('article', { name: 'Revision 3' }).getByText(':Zeus :ancestor :Gaia').waitFor();
    await expectAccessible(other);

    await eventually(() => rows(page)).toEqual([':Cronus']);
    expect(await rows(page, 'tr.removed')).toEqual([':Gaia']);
    await dataset.add(':Cronus :parent :Uranus .');
    await eventually(() => rows(page)).toEqual([':Cronus', ':Uranus']);
    expect(await rows(page, 'tr.added')).toEqual([':Uranus']);
    await expectAccessible(page);

    await other.close();
    await visit(page, 'Settings');
    await button(page, 'Delete dataset').click();
    await expectAccessible(page);
    expect(faults).toEqual([]);
    await button(page, 'Delete').click();
    await page.getByText('Give it facts and rules.').waitFor();
    // A poll that was on its way, or the reload of the settings that it set off, may have met the deletion.
    expect(faults.splice(0).filter((fault) => !/^404 \/family\/(status|settings)$/.test(fault))).toEqual([]);
  });
});
