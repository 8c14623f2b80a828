const SCHEME = /^[a-z][a-z0-9+.-]*:/i;
const PARTS = /^([a-z][a-z0-9+.-]*:)?(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$/is;

/**
 * Nothing for a relative IRI without a base.
 * `URL` won't do, as it normalises: https://www.rfc-editor.org/rfc/rfc3986#section-5.2
 */
export function resolveIri(iri: string, base: string | undefined): string | undefined {
  if (SCHEME.test(iri)) return iri;
  if (base === undefined) return undefined;
  const [, scheme = '', baseAuthority = '', basePath = '', baseQuery = ''] = partsOf(base);
  const [, , authority, path = '', query, fragment = ''] = partsOf(iri);
  if (authority === undefined && path === '') {
    return scheme + baseAuthority + basePath + (query ?? baseQuery) + fragment;
  }
  const folder = baseAuthority && !basePath ? '/' : basePath.slice(0, basePath.lastIndexOf('/') + 1);
  const merged = authority !== undefined || path.startsWith('/') ? path : folder + path;
  return scheme + (authority ?? baseAuthority) + withoutDotSegments(merged) + (query ?? '') + fragment;
}

function partsOf(iri: string): (string | undefined)[] {
  return PARTS.exec(iri) ?? [];
}

function withoutDotSegments(path: string): string {
  const segments = path.split('/');
  const root = path.startsWith('/') ? 1 : 0;
  const kept: string[] = [];
  for (const [index, segment] of segments.entries()) {
    if (segment === '..' && kept.length > root) kept.pop();
    if (segment !== '.' && segment !== '..') kept.push(segment);
    else if (index === segments.length - 1) kept.push('');
  }
  return kept.join('/');
}
