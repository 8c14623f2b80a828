import { describe, expect } from 'vitest';
import { call } from '../../support/dataset.js';
import { it, mesh } from './fixtures.js';
import { button, editorText, eventually, expectAccessible, expectRefusals, open, write } from './page.js';

describe('an outage', () => {
  it('says what to do about a dataset that is offline or missing', async ({ tab: { page }, dataset }) => {
    await call(`${mesh.url}/$/datasets/${dataset.name}?state=offline`, { method: 'POST' });
    await open(page, dataset, 'query');
    await button(page, 'Bring it online').click();
    await button(page, 'Run').waitFor();
    await page.goto(`${mesh.url}/#/nowhere/query`);
    await page.getByRole('link', { name: 'Choose another, or create it.' }).waitFor();
    await expectAccessible(page);
  });

  it('says when the server is out of reach, keeps what was typed, and goes on by itself', async ({
    tab,
    dataset,
  }) => {
    const { page, faults } = tab;
    await open(page, dataset, 'rules');
    await write(page, '# A draft');
    await page.context().setOffline(true);
    await page
      .getByRole('alert')
      .getByText('Check the URL, and that the server is running.')
      .first()
      .waitFor();
    await page.context().setOffline(false);
    await dataset.add(':a :p :b .');
    await eventually(() => page.locator('.status-bar dd').first().textContent()).toBe('1');
    await eventually(() => page.getByRole('alert').count()).toBe(0);
    expect(await editorText(page)).toBe('# A draft');
    await expectRefusals(faults, ['Failed to load resource: net::ERR_INTERNET_DISCONNECTED']);
  });
});
