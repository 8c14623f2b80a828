import type { BlankNode, Quad, Quad_Object } from '@rdfjs/types';
import { termText } from '#rdf/portable';
import { shown, ValueError } from '../errors.js';
import { blankNode, namedNode, quad } from '../terms.js';
import type { AnyMapping, Field } from './fields.js';
import type { Subject } from './triple-index.js';
import { FIRST, NIL, REST, TYPE } from './vocabulary.js';

export interface MappedNode {
  readonly node: Subject;
  readonly mapping: AnyMapping;
}

/** Writes each object once, from a queue, so neither a cycle nor a long chain is a problem. */
export class ObjectWriter {
  readonly quads: Quad[] = [];
  readonly written: (MappedNode & { readonly object: object })[] = [];
  private readonly seen = new Map<object, { node: Subject; mappings: Set<AnyMapping> }>();

  constructor(mapping: AnyMapping, objects: readonly object[]) {
    for (const object of objects) this.nodeOf(object, mapping);
    // The loop also takes what it appends.
    for (const each of this.written) this.write(each, each.object as Record<string, unknown>);
    this.dropCopies();
  }

  private nodeOf(object: unknown, mapping: AnyMapping): Subject {
    if (typeof object !== 'object' || object === null || Array.isArray(object))
      throw new ValueError('unmappable', `expected an object, not ${shown(object)}`);
    let known = this.seen.get(object);
    if (!known) {
      const id = (object as { id?: string }).id ?? mapping.identify(object);
      known = { node: id === undefined ? blankNode() : namedNode(id), mappings: new Set() };
      this.seen.set(object, known);
    }
    if (!known.mappings.has(mapping)) this.written.push({ node: known.node, mapping, object });
    known.mappings.add(mapping);
    return known.node;
  }

  private write({ node, mapping }: MappedNode, object: Record<string, unknown>): void {
    if (mapping.type) this.quads.push(quad(node, TYPE, mapping.type));
    for (const field of mapping.fields) {
      try {
        for (const term of this.termsOf(field, object[field.key]))
          this.quads.push(quad(node, field.predicate, term));
      } catch (cause) {
        const owner = node.termType === 'NamedNode' ? `<${node.value}>` : 'an object without an id';
        const message = `Can't write "${field.key}" of ${owner}, which is ${shown(object[field.key])}: ${(cause as Error).message}`;
        throw new ValueError('unmappable', message, cause);
      }
    }
  }

  private termsOf({ shape, target }: Field, value: unknown): Quad_Object[] {
    const termOf = (item: unknown): Quad_Object =>
      'toTerm' in target ? target.toTerm(item) : this.nodeOf(item, target);
    if (shape === 'optional' && (value === undefined || value === null)) return [];
    if (shape === 'one' || shape === 'optional') return [termOf(value)];
    if (!Array.isArray(value)) throw new TypeError('expected an array');
    const terms = Array.from(value, termOf);
    return shape === 'many' ? terms : [terms.reduceRight((rest, first) => this.cell(first, rest), NIL)];
  }

  private cell(first: Quad_Object, rest: Quad_Object): BlankNode {
    const cell = blankNode();
    this.quads.push(quad(cell, FIRST, first), quad(cell, REST, rest));
    return cell;
  }

  /** Two objects may have one id, but what they give together must still read back. */
  private dropCopies(): void {
    const values = new Map<string, Set<string>>();
    let kept = 0;
    for (const each of this.quads) {
      const key = termText(each.subject) + termText(each.predicate);
      const known = values.get(key) ?? new Set();
      values.set(key, known);
      if (known.size < known.add(termText(each.object)).size) this.quads[kept++] = each;
    }
    this.quads.length = kept;
    for (const { node, mapping } of this.written) {
      for (const { key, shape, predicate } of mapping.fields) {
        if (shape === 'many' || (values.get(termText(node) + termText(predicate))?.size ?? 0) <= 1) continue;
        const message = `Two objects have the id ${termText(node)}, and each gives "${key}" a value of its own. Use one object.`;
        throw new ValueError('unmappable', message);
      }
    }
  }
}
