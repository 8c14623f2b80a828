import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { it, mesh } from '../support/fixtures.js';

it("the README's commands print what it shows, on the example that npm start loads", () => {
  const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
  const steps = [...readme.matchAll(/^\$ (curl .*)\n(.*)$/gm)];
  expect(steps).toHaveLength(4);
  for (const [, command, shown] of steps) {
    const printed = execFileSync('sh', ['-c', command.replace('localhost:3030', mesh.url)], {
      encoding: 'utf8',
    });
    expect(printed.trim()).toBe(shown);
  }
});
