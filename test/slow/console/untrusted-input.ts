import { describe, expect } from 'vitest';
import { EX } from '../../support/dataset.js';
import { it } from './fixtures.js';
import { button, download, eventually, expectAccessible, open, rows } from './page.js';

describe('untrusted input', () => {
  it('shows markup in literals, IRIs, rule names and errors as text', async ({
    tab: { page, faults },
    dataset,
  }) => {
    const markup = '<img/src=x/onerror=alert(1)><b>bold</b>';
    const [script, quoted] = ['javascript:alert(1)', `${EX}'onmouseover='alert(1)&lt;b&gt;`];
    await dataset.add(`<${script}> a <${quoted}> ; rdfs:label "${markup}" ; :sum "=1+1", -2 .
      <${quoted}> a owl:Class ; rdfs:comment "</p>${markup}"^^<${script}> .`);
    await dataset.putRules(`@prefix : <${EX}> . [&lt;b&gt;&amp;: (?s rdfs:label ?o) -> (?s :says ?o)]
      [warn: (?s :says ?o) -> (?s rb:violation warn('${markup}', '${markup}', ?o))]`);
    await dataset.send('POST', '/ingest', JSON.stringify({ id: 'one', type: markup }));
    await dataset.call('/patch', { method: 'POST', body: `A ${markup}` });

    const expectText = async (...texts: string[]) => {
      for (const text of texts) await page.locator('main').getByText(text).first().waitFor();
      expect(
        await page
          .locator('main :is(img:not(.cm-widgetBuffer), b, script, [onmouseover], a[href^="javascript"])')
          .count(),
      ).toBe(0);
    };
    await open(page, dataset);
    await expectText(markup, "'onmouseover='");
    await open(page, dataset, 'resource', {
      iri: script,
      s: `<${script}>`,
      p: `<${EX}says>`,
      o: `"${markup}"`,
    });
    await expectText(script, markup, '&lt;b&gt;&amp;');
    expect(await page.getByRole('link', { name: 'Open on the web' }).count()).toBe(0);
    await open(page, dataset, 'rules');
    await page.locator('.firings').getByText('&lt;b&gt;&amp;').waitFor();
    await expectText(markup);
    await open(page, dataset, 'changes');
    await expectText(markup, 'rejected', script);
    await open(page, dataset, 'ontologies', { iri: quoted });
    await expectText(`</p>${markup}`);
    await open(page, dataset, 'ontologies', { tab: 'violations' });
    await button(page, 'Proof').click();
    await expectText(markup, '&lt;b&gt;&amp;');
    await expectAccessible(page);

    await open(page, dataset, 'query', {
      query: `SELECT ?s ?o { ?s <${EX}sum>|<${EX}says> ?o } ORDER BY STR(?o)`,
    });
    await button(page, 'Run').click();
    await eventually(() => rows(page)).toEqual(['-2', markup, '=1+1'].map((value) => `${script} ${value}`));
    await expectText(markup);
    expect(await download(page, 'CSV for spreadsheets')).toBe(
      `\uFEFFs,o\r\n"${script}",-2\r\n"${script}","${markup}"\r\n"${script}","'=1+1"\r\n`,
    );
    expect(await download(page, 'CSV, as in SPARQL')).toContain(`${script},=1+1\r\n`);
    await page.getByRole('link', { name: script }).first().click();
    await page.getByRole('heading', { name: markup }).waitFor();

    // Even markup that reached the page could do nothing.
    await expect(page.evaluate(`document.body.insertAdjacentHTML('beforeend', '<b>')`)).rejects.toThrow(
      /TrustedHTML/,
    );
    await eventually(() => faults.join()).toMatch(/TrustedHTML/);
    expect(faults.splice(0)).toHaveLength(1);
  });

  it('never runs an update that a link brings', async ({ tab: { page }, dataset }) => {
    await dataset.add(':a :p :b .');
    await open(page, dataset, 'query', { query: 'DROP ALL' });
    await button(page, 'Run update').waitFor();
    await page.getByRole('switch', { name: 'Deductions' }).uncheck();
    await open(page, dataset, 'changes', { update: 'DROP ALL' });
    await page.getByRole('article', { name: 'Revision 1' }).waitFor();
    expect(await dataset.count()).toBe(1);
  });
});
