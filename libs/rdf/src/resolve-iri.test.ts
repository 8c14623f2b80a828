import { describe, expect, it } from 'vitest';
import { resolveIri } from './resolve-iri.js';

describe('resolveIri', () => {
  it.each([
    ['', 'http://a/b/c/d;p?q'],
    ['#s', 'http://a/b/c/d;p?q#s'],
    ['?y', 'http://a/b/c/d;p?y'],
    ['//g', 'http://g'],
    ['..', 'http://a/b/'],
    ['../../../g', 'http://a/g'],
    ['/./g', 'http://a/g'],
    ['g?y/../x', 'http://a/b/c/g?y/../x'],
  ])('resolves %j', (iri, resolved) => expect(resolveIri(iri, 'http://a/b/c/d;p?q#f')).toBe(resolved));

  it('needs a base for a relative IRI only', () => {
    expect(resolveIri('g', undefined)).toBeUndefined();
    expect(resolveIri('HTTP://A/../g', undefined)).toBe('HTTP://A/../g');
  });
});
