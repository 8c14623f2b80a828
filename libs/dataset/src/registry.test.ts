import { CORE_PREFIXES } from '#rdf';
import { expect, it, vi } from 'vitest';
import { cachingContexts, withRegisteredPrefixes } from './registry.js';

it('keeps a context, and never a failure', async () => {
  const remote = vi
    .fn()
    .mockRejectedValueOnce(new Error('down'))
    .mockResolvedValueOnce(new Response('{"@context": {}}', { status: 500 }))
    .mockResolvedValueOnce(new Response('<html>'))
    .mockResolvedValueOnce(new Response('{"@context": {}}'));
  const fetch = cachingContexts(remote, {});
  await expect(fetch('http://a.test/')).rejects.toThrow('down');
  expect((await fetch('http://a.test/')).status).toBe(500);
  for (const text of ['<html>', '{"@context": {}}', '{"@context": {}}'])
    expect(await (await fetch('http://a.test/')).text()).toBe(text);
  expect(remote).toHaveBeenCalledTimes(4);
});

it('asks the registry only for a text that uses more than the core prefixes', async () => {
  const registry = {
    knownPrefixes: { ...CORE_PREFIXES, a: 'urn:old' },
    prefixes: vi.fn().mockResolvedValue({ a: 'urn:new' }),
  };
  expect(await withRegisteredPrefixes(registry, ({ rdf }) => rdf)).toBe(CORE_PREFIXES.rdf);
  expect(registry.prefixes).not.toHaveBeenCalled();
  expect(await withRegisteredPrefixes(registry, ({ a }) => a)).toBe('urn:new');
});
