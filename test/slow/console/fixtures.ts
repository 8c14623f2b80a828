import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser, openPage } from '../../support/browser.js';
import { EX, TestDataset } from '../../support/dataset.js';
import { startMesh } from '../../support/mesh.js';

export const FAMILY = `@prefix : <${EX}> . :Zeus :parent :Cronus . :Cronus :parent :Gaia .`;

export let mesh, browser;
beforeAll(async () => void ([mesh, browser] = await Promise.all([startMesh(), launchBrowser()])));
afterAll(() => Promise.all([mesh?.destroy(), browser?.close()]));

export const it = test.extend({
  // It goes with the mesh: deleting it sooner would fail the requests of a page that is still open.
  // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern to find what a fixture needs
  dataset: async ({}, use) => use(await TestDataset.create(mesh.url)),
  // eslint-disable-next-line no-empty-pattern -- Vitest reads the pattern to find what a fixture needs
  tab: async ({}, use) => {
    const tab = await openPage(browser, mesh.url);
    await use(tab);
    await tab.page.context().close();
    expect(tab.faults).toEqual([]);
  },
});
