import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { openPage } from '../../support/browser.js';
import { hasSharedData, sharedPath } from '../../support/shared-data.js';
import { browser, it, mesh } from './fixtures.js';
import { button, expectAccessible, open } from './page.js';

describe('the layout', () => {
  it.runIf(hasSharedData).for([
    ['dark', 1280],
    ['light', 360],
  ])('shows Brick in every view, %s and %i pixels wide', async ([colorScheme, width], { dataset }) => {
    const brick = 'https://brickschema.org/schema/1.1/Brick#';
    const vav = '<https://brickschema.org/schema/1.1/building_example#vav_C180>';
    await dataset.send('PATCH', '/settings', { regime: 'rdfs' });
    for (const file of ['Brick.n3', 'soda_hall.n3'])
      await dataset.send('POST', '/data', readFileSync(sharedPath('suites/real/brick', file)), {
        type: 'text/turtle',
      });
    const { page, faults } = await openPage(browser, mesh.url, {
      colorScheme,
      viewport: { width, height: 800 },
    });
    const views = [
      ['', {}, '.tally'],
      ['query', { query: 'SELECT * { ?s ?p ?o }' }, 'text=The first 10,000'],
      ['resource', { iri: vav, s: vav, p: 'a', o: `<${brick}Equipment>` }, '.proof'],
      ['rules', {}, '.firings'],
      ['changes', {}, 'text=3,774 facts added'],
      ['ontologies', { iri: `${brick}VAV` }, '[role=treeitem][aria-selected=true]'],
      ['ontologies', { tab: 'registry' }, '.registry'],
      ['settings', {}, 'text=Save settings'],
    ];
    for (const [view, parameters, sign] of views) {
      await open(page, dataset, view, parameters);
      if (view === 'query') await button(page, 'Run').click();
      await page.locator(sign).first().waitFor();
      await expectAccessible(page);
    }
    await page.context().close();
    expect(faults).toEqual([]);
  });
});
