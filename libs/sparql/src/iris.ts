import { blankTerm, iriTerm, isBlankLabel, resolveIri, type TermText } from '#rdf';

/** The term that an IRI names. `<_:label>` names a stored blank node. */
export function namedTerm(iri: string): TermText {
  return iri.startsWith('_:') ? blankTerm(iri.slice(2)) : iriTerm(iri);
}

/** Nothing for a relative IRI without a base, or a `_:` that no label follows. */
export function resolveName(iri: string, base: string | undefined): string | undefined {
  if (!iri.startsWith('_:')) return resolveIri(iri, base);
  return isBlankLabel(iri.slice(2)) ? iri : undefined;
}
