import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { projectRoot } from '../../support/shared-data.js';
import { it, mesh } from './fixtures.js';

it('bundles without any of Node, and works in a browser', async ({ shop }) => {
  const { outputFiles } = await build({
    stdin: { contents: "export * from 'corollary/client'", resolveDir: projectRoot },
    tsconfigRaw: {},
    bundle: true,
    platform: 'browser',
    globalName: 'corollary',
    write: false,
  });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.route('**/blank', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto(`${mesh.url}/blank`);
  await page.addScriptTag({ content: outputFiles[0].text });
  const seen = await page.evaluate(async (url) => {
    const { blankNode, connect, namespace, quad, sparql } = globalThis.corollary;
    const [shop, ex] = [connect(url), namespace('urn:')];
    const deltas = shop.live('SELECT ?o { ?s ?p ?o }')[Symbol.asyncIterator]();
    await deltas.next();
    await shop.load(new File(['<urn:a> <urn:p> "é" .'], 'data.nt'));
    const live = (await deltas.next()).value.added[0].o.value;
    await deltas.return();
    await shop.load(new Blob(['[] <urn:p> 1 .']).stream());
    await shop.write({ add: quad(ex.a, ex.q, true) });
    const triples = [quad(ex.a, ex.p, 'é'), quad(blankNode(), ex.p, 1), quad(ex.a, ex.q, true)];
    return {
      live,
      rows: (await shop.select(sparql`SELECT * { ?s ${ex.p} ?o }`)).length,
      matches: (await shop.graph().match(ex.a).toArray()).length,
      isSame: await shop.graph().isIsomorphicWith(triples),
      error: await shop.ask('nonsense').catch(({ name }) => name),
    };
  }, shop.url);
  expect(seen).toEqual({ live: 'é', rows: 2, matches: 2, isSame: true, error: 'BadRequestError' });
});
