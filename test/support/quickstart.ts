import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect } from 'vitest';

/** Runs the README's commands against a server that has just loaded the example, and compares what they print. */
export async function expectQuickstart(url: string, token?: string) {
  const readme = readFileSync(new URL('../../README.md', import.meta.url), 'utf8');
  const steps = [...readme.matchAll(/^\$ (curl .*)\n(.*)$/gm)];
  expect(steps).toHaveLength(4);
  for (const [, command, shown] of steps) {
    const { stdout } = await promisify(exec)(
      command.replace('localhost:3030', `${token ? `-u :${token} ` : ''}${url}`),
    );
    expect(stdout.trim()).toBe(shown);
  }
}
