// Ways to drive the console's page, and to read it.
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { accessibilityFaults } from '../../support/browser.js';
import type { TestDataset } from '../../support/dataset.js';

export const eventually = <T>(read: () => T | Promise<T>) =>
  expect.poll(read, { timeout: 30_000, interval: 25 });
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const visit = (page: Page, view: string) =>
  page.getByRole('navigation', { name: 'Views' }).getByText(view).click();
export const open = (page: Page, { server, name }: TestDataset, view = '', parameters = {}) =>
  page.goto(`${server}/#/${name}/${view}?${new URLSearchParams(parameters)}`);
export const editor = (page: Page) => page.locator('.cm-content');
export const editorText = async (page: Page) => (await page.locator('.cm-line').allTextContents()).join('\n');
export const write = (page: Page, text: string) => editor(page).fill(text);
export const upload = (page: Page, files: Record<string, string | Buffer>) =>
  page
    .getByLabel('Choose RDF files')
    .setInputFiles(
      Object.entries(files).map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) })),
    );

/** Each row of the results as its cells with spaces between. */
export const rows = (page: Page, selector = 'tr:not(.removed)') =>
  page.locator(`.results tbody ${selector}`).evaluateAll((all) =>
    all.map((row) =>
      [...row.children]
        .slice(1)
        .map((cell) => cell.textContent)
        .join(' '),
    ),
  );

/** Each step of a proof, indented by its depth. */
export const proof = (page: Page) =>
  page.locator('.proof .step').evaluateAll((steps) =>
    steps.map((step) => {
      let depth = 0;
      for (let node = step; !node.matches('.proof'); node = node.parentElement) depth += +node.matches('ul');
      return `${'  '.repeat(depth)}${step.children[0].textContent} | ${step.children[1].textContent.trim()}`;
    }),
  );

export async function expectAccessible(page: Page) {
  await eventually(() => page.locator('.busy').count()).toBe(0);
  expect(await accessibilityFaults(page), page.url()).toEqual([]);
}

/** Takes the failed requests that a test has provoked off the list of faults. */
export async function expectRefusals(faults: string[], expected: string[]) {
  await eventually(() => faults.length).toBeGreaterThanOrEqual(expected.length);
  expect([...new Set(faults.splice(0))]).toEqual(expected);
}

export async function download(page: Page, choice: string) {
  await page.locator('summary', { hasText: 'Download' }).click();
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, choice).click()]);
  return readFileSync(await file.path(), 'utf8');
}
