import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { it, mesh } from '../support/fixtures.js';
import { expectQuickstart } from '../support/quickstart.js';

it("the README's commands print what it shows, on the example that npm start loads", () =>
  expectQuickstart(mesh.url));

it('the README has no other code than that, and the command that test/fresh-start.js runs', () => {
  const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
  const blocks = Array.from(readme.matchAll(/^```\w+\n(.*?)^```$/gms), ([, code]) => code);
  expect(blocks.join('').replace(/^\$ curl .*\n.*\n/gm, '')).toBe('npm start\n');
});
