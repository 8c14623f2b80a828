import { termText } from '#rdf/portable';
import type { BlankNode, NamedNode, Quad, Term } from '@rdfjs/types';
import { TYPE } from './vocabulary.js';

export type Subject = NamedNode | BlankNode;

export const isSubject = (term: Term): term is Subject =>
  term.termType === 'NamedNode' || term.termType === 'BlankNode';

/** Triples by subject, each once, in the order of their objects' texts. */
export class TripleIndex {
  private readonly bySubject = new Map<string, Map<string, Map<string, Quad>>>();

  constructor(quads: Iterable<Quad>) {
    for (const quad of quads) {
      const predicates = this.bySubject.get(termText(quad.subject)) ?? new Map<string, Map<string, Quad>>();
      this.bySubject.set(termText(quad.subject), predicates);
      const objects = predicates.get(quad.predicate.value) ?? new Map<string, Quad>();
      predicates.set(quad.predicate.value, objects.set(termText(quad.object), quad));
    }
  }

  has(subject: Term): boolean {
    return this.bySubject.has(termText(subject));
  }

  find(subject: Term, predicate: NamedNode): Quad[] {
    const found = this.bySubject.get(termText(subject))?.get(predicate.value) ?? [];
    return [...found].sort(([left], [right]) => (left < right ? -1 : 1)).map(([, quad]) => quad);
  }

  instancesOf(type: NamedNode): Subject[] {
    return [...this.bySubject.keys()]
      .sort()
      .flatMap((key) => this.bySubject.get(key)?.get(TYPE.value)?.get(termText(type))?.subject ?? [])
      .filter(isSubject);
  }
}
