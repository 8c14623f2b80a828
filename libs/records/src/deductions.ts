import {
  INFERRED_GRAPH,
  iriOf,
  iriTerm,
  isBlank,
  isIri,
  NO_TERM,
  RDF_TYPE,
  type DatasetView,
  type TermText,
  type TextQuad,
} from '#rdf';

/**
 * A record's graph, and what was deduced of its own nodes. Of a node that it only describes in passing, such as a
 * term of a thesaurus, it gets the types and the links back: the rest would grow with the dataset.
 */
export function* withDeductions(view: DatasetView, iri: string): Generator<TextQuad> {
  const { dictionary } = view;
  const graph = dictionary.lookup(iriTerm(iri));
  const asserted = graph === NO_TERM ? [] : [...view.quads(graph)];
  yield* asserted;
  const subjects = new Set([iriTerm(iri), ...asserted.map(([subject]) => subject)]);
  const isOwn = (node: TermText): boolean =>
    isBlank(node) ||
    (isIri(node) && iriOf(node).startsWith(iri) && /^([/#]|$)/.test(iriOf(node).slice(iri.length)));
  const cursor = view.cursor();
  for (const subject of subjects) {
    const id = dictionary.lookup(subject);
    if (id === NO_TERM) continue;
    cursor.open(id, NO_TERM, NO_TERM, INFERRED_GRAPH);
    while (cursor.next()) {
      const [predicate, object] = [dictionary.text(cursor.predicate), dictionary.text(cursor.object)];
      if (isOwn(subject) || predicate === RDF_TYPE || (subjects.has(object) && isOwn(object)))
        yield [subject, predicate, object, ''];
    }
  }
}
