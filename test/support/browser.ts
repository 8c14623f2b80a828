import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium, type Browser, type Page } from 'playwright-core';

export function launchBrowser() {
  const executablePath = process.env.PATH.split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath)
    throw new Error("These tests need Chromium on the PATH. Install Debian's package chromium.");
  const args = [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
  ];
  return chromium.launch({ executablePath, args });
}

/** A page that reaches only `origin`. `faults` gathers what it logs as an error, throws, asks, or wants from elsewhere. */
export async function openPage(browser: Browser, origin: string, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
  const faults: string[] = [];
  await context.route(
    (url) => url.origin !== origin,
    (route) => {
      faults.push(`A request to ${route.request().url()}`);
      return route.abort();
    },
  );
  const page = await context.newPage();
  context.setDefaultTimeout(30_000);
  context.on('weberror', (report) => faults.push(String(report.error())));
  context.on('dialog', (dialog) => faults.push(`A dialog: ${dialog.message()}`) && dialog.dismiss());
  context.on('console', (message) => {
    if (message.type() !== 'error') return;
    // Chromium logs each answer of 400 or more, so a test lists those that it provokes.
    const status = /^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1];
    faults.push(status ? `${status} ${new URL(message.location().url).pathname}` : message.text());
  });
  return { page, faults };
}

/** What axe finds, of any impact, and a page that is wider than its window. */
export async function accessibilityFaults(page: Page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
  return [
    ...violations.map(
      ({ impact, id, nodes }) => `${impact} ${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`,
    ),
    ...(overflows ? ['The page scrolls sideways.'] : []),
  ];
}
