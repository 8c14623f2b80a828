/** Makes the terms that a rule file spells, and refuses those that would make the commit feed unreadable. */
import { isAbsoluteIri, RDF, typedTerm, type Position, type TermText } from '#rdf';
import { syntaxError } from './syntax.js';

/** The IRI, which may be relative. */
export function checkedIri(iri: string, position: Position): string {
  if (isAbsoluteIri(`urn:${iri}`)) return iri;
  throw syntaxError(
    `<${iri.slice(0, 80)}> has a character that no IRI may have. Percent-encode it.`,
    position,
  );
}

export function typedLiteral(lexical: string, datatype: string, position: Position): TermText {
  if (datatype !== `${RDF}langString`) return typedTerm(lexical, datatype);
  throw syntaxError(
    'A literal of type rdf:langString needs a language tag. Write it as "text"@en.',
    position,
  );
}
