import type { NamedNode, Quad, Quad_Object, Term } from '@rdfjs/types';
import { termText } from '#rdf/portable';
import { ValueError } from '../errors.js';
import type { AnyMapping, Field } from './fields.js';
import type { MappedNode } from './object-writer.js';
import { isSubject, TripleIndex, type Subject } from './triple-index.js';
import { FIRST, NIL, REST } from './vocabulary.js';

export function typeOf({ type }: AnyMapping): NamedNode {
  if (type) return type;
  throw new ValueError('untyped-mapping', 'Only a mapping that has a "type" can find all of its objects.');
}

/** Makes one object for each node, and fills it from a queue, so that cycles come back as cycles. */
export class ObjectReader {
  private readonly triples: TripleIndex;
  private readonly objects = new Map<AnyMapping, Map<string, object>>();
  private readonly unfilled: (MappedNode & { readonly object: object })[] = [];

  constructor(quads: Iterable<Quad>) {
    this.triples = new TripleIndex(quads);
  }

  one(mapping: AnyMapping, node: NamedNode): object | undefined {
    return this.triples.has(node) ? this.read(mapping, [node])[0] : undefined;
  }

  all(mapping: AnyMapping): object[] {
    return this.read(mapping, this.triples.instancesOf(typeOf(mapping)));
  }

  private read(mapping: AnyMapping, nodes: readonly Subject[]): object[] {
    const objects = nodes.map((node) => this.objectOf(node, mapping));
    for (let next = this.unfilled.pop(); next; next = this.unfilled.pop())
      this.fill(next, next.object as Record<string, unknown>);
    return objects;
  }

  private objectOf(node: Term, mapping: AnyMapping): object {
    if (!isSubject(node)) throw new TypeError('expected an IRI or a blank node');
    const known = this.objects.get(mapping) ?? new Map<string, object>();
    this.objects.set(mapping, known);
    let object = known.get(termText(node));
    if (!object) {
      object = Object.assign(mapping.create(), node.termType === 'NamedNode' && { id: node.value });
      known.set(termText(node), object);
      this.unfilled.push({ node, mapping, object });
    }
    return object;
  }

  private fill({ node, mapping }: MappedNode, object: Record<string, unknown>): void {
    for (const field of mapping.fields) {
      const terms = this.objectsOf(node, field.predicate);
      try {
        const value = this.valueOf(field, terms);
        if (value !== undefined || field.key in object) object[field.key] = value;
      } catch (cause) {
        const found = terms.slice(0, 3).map(termText).join(', ').slice(0, 200) || 'nothing';
        const place = `"${field.key}" of ${termText(node)}, where <${field.predicate.value}> has ${found}`;
        throw new ValueError('unmappable', `Can't read ${place}: ${(cause as Error).message}`, cause);
      }
    }
  }

  private valueOf({ shape, target }: Field, terms: readonly Quad_Object[]): unknown {
    const read = (term: Quad_Object): unknown =>
      'toTerm' in target ? target.fromTerm(term) : this.objectOf(term, target);
    if (shape === 'many') return terms.map(read);
    if (terms.length > 1 || (shape === 'one' && terms.length === 0))
      throw new TypeError('expected one value');
    if (shape === 'list') return this.itemsOf(terms.at(0) ?? NIL).map(read);
    return terms.length === 0 ? undefined : read(terms[0]);
  }

  private itemsOf(head: Quad_Object): Quad_Object[] {
    const items: Quad_Object[] = [];
    const passed = new Set<string>();
    for (let cell = head; !cell.equals(NIL);) {
      const [firsts, rests] = [this.objectsOf(cell, FIRST), this.objectsOf(cell, REST)];
      if (firsts.length !== 1 || rests.length !== 1 || passed.has(termText(cell)))
        throw new TypeError('expected a well-formed RDF list');
      passed.add(termText(cell));
      items.push(firsts[0]);
      cell = rests[0];
    }
    return items;
  }

  private objectsOf(subject: Term, predicate: NamedNode): Quad_Object[] {
    return this.triples.find(subject, predicate).map(({ object }) => object);
  }
}
