import { afterAll, beforeAll, describe, expect } from 'vitest';
import { openPage } from '../../support/browser.js';
import { call } from '../../support/dataset.js';
import { startMesh } from '../../support/mesh.js';
import { browser, FAMILY, it } from './fixtures.js';
import { button, expectAccessible, upload, visit } from './page.js';

describe('a server with tokens', () => {
  let guarded;
  beforeAll(
    async () => void (guarded = await startMesh({ env: { COROLLARY_TOKENS: 'read:reader,admin:boss' } })),
  );
  afterAll(() => guarded?.destroy());

  it('gives anyone the page and its files, under a strict policy, and nothing else', async () => {
    const [first, second] = await Promise.all([call(guarded.url), call(guarded.url)]);
    const policy = first.headers.get('content-security-policy');
    expect(policy).toMatch(/^default-src 'none'; script-src 'nonce-[\w+/=]+';/);
    expect(policy).not.toMatch(/unsafe|https?:|\*/);
    expect(second.headers.get('content-security-policy')).not.toBe(policy);

    const script = await call(`${guarded.url}/$/console/console.js`);
    const headers = { 'if-none-match': script.headers.get('etag') };
    expect((await call(`${guarded.url}/$/console/console.js`, { headers })).status).toBe(304);
    expect((await call(`${guarded.url}/$/console/licences.txt`)).text).toMatch(
      /^preact \d[^]*Permission is hereby granted/m,
    );
    expect((await call(`${guarded.url}/$/console/..%2F..%2Fbuild.js`)).status).toBe(404);
    expect(
      (await call(`${guarded.url}/shop/dashboard`, { headers: { accept: 'application/json' } })).status,
    ).toBe(401);
    // With a Basic challenge, the browser would put a dialog of its own over a console whose token has expired.
    const expired = await call(`${guarded.url}/$/datasets`, { headers: { authorization: 'Bearer old' } });
    expect(expired.headers.get('www-authenticate')).toBe('Bearer realm="Corollary"');
  });

  it('has the console ask for one, and for a stronger one when the work needs it', async () => {
    const { page, faults } = await openPage(browser, guarded.url);
    const signIn = async (token: string) => {
      await page.getByLabel('Token', { exact: true }).fill(token);
      await page.keyboard.press('Enter');
    };
    await page.goto(guarded.url);
    await signIn('wrong');
    await page.getByText('The server does not know that token.').waitFor();
    await expectAccessible(page);
    await signIn('reader');
    await page.getByLabel('Name').fill('shop');
    await button(page, 'Create dataset').click();
    await page.getByRole('dialog', { name: 'Enter a token with the role "admin"' }).waitFor();
    await page.keyboard.press('Escape');
    await page.getByRole('alert').getByText('This needs a token with the role "admin".').waitFor();
    await button(page, 'Create dataset').click();
    await signIn('boss');
    await upload(page, { 'family.ttl': FAMILY });
    await page.getByText('Revision 1: 2 facts added.').waitFor();

    await page.reload();
    await visit(page, 'Changes');
    await page.getByRole('article', { name: 'Revision 1' }).waitFor();
    expect(await page.evaluate('JSON.stringify([localStorage, document.cookie, location])')).not.toContain(
      'boss',
    );
    await button(page, 'Sign out (admin)').click();
    await page.getByRole('heading', { name: 'This server needs a token' }).waitFor();
    await page.context().close();
    expect(faults).toEqual([]);
  });
});
