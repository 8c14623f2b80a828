import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { flagOf, OPTION_NAMES, OPTIONS, parseConfig, rawConfig } from './options.js';

describe('configuration', () => {
  it('takes a flag over a variable, and a variable over the default', () => {
    const environment = { COROLLARY_NATS_PORT: '1', COROLLARY_PORT: '2', COROLLARY_HOST: '' };
    expect(parseConfig(rawConfig({ port: '3' }, environment))).toMatchObject({
      natsPort: 1,
      port: 3,
      host: '127.0.0.1',
    });
  });

  it('reads sizes, lists and tokens', () => {
    expect(
      parseConfig({ maxBodySize: '1.5 GiB', maxTextSize: '500', corsOrigins: ' a, b,', tokens: 'read:a:b' }),
    ).toMatchObject({
      maxBodySize: 1.5 * 2 ** 30,
      maxTextSize: 500,
      corsOrigins: ['a', 'b'],
      tokens: [{ role: 'read', token: 'a:b' }],
    });
  });

  it('does not quote a token in an error', () => {
    expect(() => parseConfig({ tokens: 'root:hunter2' })).toThrow(
      /^--tokens \(COROLLARY_TOKENS\): expected role:token(?!.*hunter2)/,
    );
  });

  it('is in the manual, with each default', () => {
    const manual = readFileSync(new URL('../../../../docs/configuration.md', import.meta.url), 'utf8');
    const listed = [...manual.matchAll(/^\| `(--[\w-]+)` +\| (?:`(.*?)`)? *\|/gm)].map(
      ([, flag, fallback = '']) => [flag, fallback],
    );
    expect(listed.sort()).toEqual(
      OPTION_NAMES.map((name) => [flagOf(name), OPTIONS[name].fallback ?? '']).sort(),
    );
  });
});
