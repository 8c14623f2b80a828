// From the store's texts to RDF/JS terms.
import type { Row } from '#client';
import { iriOf, isBlank, isIri, isLiteral, labelOf, literalOf, type TermText, type TextQuad } from '#rdf';
import type { BlankNode, Literal, NamedNode, Quad } from '@rdfjs/types';
import { DataFactory } from 'n3';

/** What is no RDF term, such as a rule's functor, becomes a string. */
export function termOf(text: TermText): NamedNode | BlankNode | Literal {
  if (isIri(text)) return DataFactory.namedNode(iriOf(text));
  if (isBlank(text)) return DataFactory.blankNode(labelOf(text));
  if (!isLiteral(text)) return DataFactory.literal(text);
  const { lexical, language, datatype } = literalOf(text);
  return DataFactory.literal(lexical, language || DataFactory.namedNode(datatype));
}

export function quadOf([subject, predicate, object, graph]: TextQuad): Quad {
  return DataFactory.quad(
    termOf(subject) as NamedNode | BlankNode,
    termOf(predicate) as NamedNode,
    termOf(object),
    graph === '' ? undefined : (termOf(graph) as NamedNode | BlankNode),
  );
}

export function rowOf(variables: readonly string[], texts: readonly (TermText | undefined)[]): Row {
  return Object.fromEntries(
    texts.flatMap((text, column) => (text === undefined ? [] : [[variables[column], termOf(text)]])),
  );
}
