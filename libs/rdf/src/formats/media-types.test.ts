import { describe, expect, it } from 'vitest';
import { formatOfFileName, formatOfMediaType, negotiate, parseMediaType } from './media-types.js';

describe('media types', () => {
  it('parses parameters in any case, quoted or not', () => {
    expect(parseMediaType('Text/Turtle ; Charset=UTF-8 ;profile="a;b \\"c\\""')).toEqual({
      type: 'text/turtle',
      parameters: { charset: 'UTF-8', profile: 'a;b "c"' },
    });
  });

  it.each([
    ['TEXT/TURTLE; charset=utf-8', 'turtle'],
    ['application/x-turtle', 'turtle'],
    ['text/n3', 'turtle'],
    ['text/x-nquads', 'nquads'],
    ['text/html', undefined],
  ])('takes %s for %s', (type, format) => expect(formatOfMediaType(type)).toBe(format));

  it.each([
    ['DATA.TTL', 'turtle'],
    ['dump.2024.nq.GZ', 'nquads'],
    ['pizza.owl', 'rdfxml'],
    ['data.gz', undefined],
    ['ttl', undefined],
  ])('takes the file %s for %s', (name, format) => expect(formatOfFileName(name)).toBe(format));

  it.each([
    [undefined, 'text/turtle'],
    ['', 'text/turtle'],
    ['application/ld+json, text/turtle', 'text/turtle'],
    ['text/turtle;q=0.5, application/ld+json;q=0.9', 'application/ld+json'],
    ['*/*, application/ld+json', 'application/ld+json'],
    ['text/turtle;q=0, */*', 'application/ld+json'],
    ['application/*', 'application/ld+json'],
    ['application/ld+json;profile="a,b";charset=utf-8', 'application/ld+json'],
    ['text/html, *; q=.2', 'text/turtle'],
    ['text/html', undefined],
  ])('answers Accept: %s with %s', (accept, chosen) => {
    expect(negotiate(accept, ['text/turtle', 'application/ld+json'])).toBe(chosen);
  });
});
