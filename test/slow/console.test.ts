// The console in real Chromium, on a real mesh.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { accessibilityFaults, launchBrowser, openPage } from '../support/browser.js';
import { ANCESTOR_RULES, call, EX, PREFIXES, TestDataset } from '../support/dataset.js';
import { startMesh } from '../support/mesh.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';

const FAMILY = `@prefix : <${EX}> . :Zeus :parent :Cronus . :Cronus :parent :Gaia .`;

let mesh, browser;
beforeAll(async () => void ([mesh, browser] = await Promise.all([startMesh(), launchBrowser()])));
afterAll(() => Promise.all([mesh?.destroy(), browser?.close()]));

const it = test.extend({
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

const eventually = <T>(read: () => T | Promise<T>) => expect.poll(read, { timeout: 30_000, interval: 25 });
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const visit = (page: Page, view: string) =>
  page.getByRole('navigation', { name: 'Views' }).getByText(view).click();
const open = (page: Page, { server, name }: TestDataset, view = '', parameters = {}) =>
  page.goto(`${server}/#/${name}/${view}?${new URLSearchParams(parameters)}`);
const editor = (page: Page) => page.locator('.cm-content');
const editorText = async (page: Page) => (await page.locator('.cm-line').allTextContents()).join('\n');
const write = (page: Page, text: string) => editor(page).fill(text);
const upload = (page: Page, files: Record<string, string | Buffer>) =>
  page
    .getByLabel('Choose RDF files')
    .setInputFiles(
      Object.entries(files).map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) })),
    );

/** Each row of the results as its cells with spaces between. */
const rows = (page: Page, selector = 'tr:not(.removed)') =>
  page.locator(`.results tbody ${selector}`).evaluateAll((all) =>
    all.map((row) =>
      [...row.children]
        .slice(1)
        .map((cell) => cell.textContent)
        .join(' '),
    ),
  );

/** Each step of a proof, indented by its depth. */
const proof = (page: Page) =>
  page.locator('.proof .step').evaluateAll((steps) =>
    steps.map((step) => {
      let depth = 0;
      for (let node = step; !node.matches('.proof'); node = node.parentElement) depth += +node.matches('ul');
      return `${'  '.repeat(depth)}${step.children[0].textContent} | ${step.children[1].textContent.trim()}`;
    }),
  );

async function expectAccessible(page: Page) {
  await eventually(() => page.locator('.busy').count()).toBe(0);
  expect(await accessibilityFaults(page), page.url()).toEqual([]);
}

/** Takes the failed requests that a test has provoked off the list of faults. */
async function expectRefusals(faults: string[], expected: string[]) {
  await eventually(() => faults.length).toBeGreaterThanOrEqual(expected.length);
  expect([...new Set(faults.splice(0))]).toEqual(expected);
}

async function download(page: Page, choice: string) {
  await page.locator('summary', { hasText: 'Download' }).click();
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, choice).click()]);
  return readFileSync(await file.path(), 'utf8');
}

describe('the console', () => {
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
    // A poll that was on its way may have met the deletion.
    expect(faults.splice(0).filter((fault) => fault !== '404 /family/status')).toEqual([]);
  });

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

  it('loads each good file, whatever its encoding, and names the place in a bad one', async ({
    tab,
    dataset,
  }) => {
    const { page, faults } = tab;
    await open(page, dataset);
    await upload(page, {
      'bad.ttl': '<urn:a> <urn:p> <urn:b> .\n<urn:a> oops',
      'WIDE.TTL': Buffer.from('\uFEFF<urn:a> <urn:p> "é" .\r\n', 'utf16le'),
      'packed.jsonld.gz': gzipSync('{"@id": "urn:a", "urn:p": "z"}'),
    });
    await page.getByText('Revision 3: 1 fact added.').waitFor();
    expect(await page.getByRole('alert').textContent()).toMatch(/^Line 2/);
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
