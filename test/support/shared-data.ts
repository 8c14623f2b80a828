import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

const sharedRoot = resolve(projectRoot, process.env.COROLLARY_SHARED ?? '../shared');

/** Whether the public suites are at hand. Use as `describe.runIf(hasSharedData)`. */
export const hasSharedData = existsSync(join(sharedRoot, 'suites'));

export const sharedPath = (...segments: string[]) => join(sharedRoot, ...segments);

if (!hasSharedData) {
  const advice = `No public test data in ${sharedRoot}. docs/contributing.md says where it comes from; set COROLLARY_SHARED to its folder.`;
  if (process.env.CI === 'true') throw new Error(advice);
  console.warn(`${advice} Skipping the tests that need it.`);
}
