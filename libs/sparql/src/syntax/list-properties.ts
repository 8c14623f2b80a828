import { RDF_FIRST, RDF_NIL, RDF_REST } from '#rdf';
import {
  isBlankVariable,
  type Algebra,
  type AlgebraOf,
  type TermOrVariable,
  type TriplePattern,
} from '../algebra.js';
import type { Source } from './source.js';

const LIST_PROPERTY = /^<(http:\/\/jena\.(?:apache\.org|hpl\.hp\.com)\/ARQ\/list#(member|index|length))>$/;

export function isListProperty(predicate: TermOrVariable): boolean {
  return LIST_PROPERTY.test(predicate);
}

/** A basic graph pattern, with its `list:` triples turned into operations of their own. */
export function withListProperties(triples: readonly TriplePattern[], source: Source): Algebra {
  const plain = new Set(triples);
  const take = (cell: TermOrVariable | undefined, property: string): TermOrVariable | undefined => {
    const triple = triples.find(([subject, predicate]) => subject === cell && predicate === property);
    return triple && isBlankVariable(triple[0]) && plain.delete(triple) ? triple[2] : undefined;
  };
  const lists: Algebra[] = [];
  for (const triple of triples) {
    const [list, predicate, object] = triple;
    const found = LIST_PROPERTY.exec(predicate);
    if (!found) continue;
    plain.delete(triple);
    const property = found[2] as AlgebraOf<'list'>['property'];
    let values = [object];
    if (property === 'index') {
      const [index, second] = [take(object, RDF_FIRST), take(object, RDF_REST)];
      const member = take(second, RDF_FIRST);
      if (index === undefined || member === undefined || take(second, RDF_REST) !== RDF_NIL) {
        throw source.error(
          'list:index takes a pair: ?list list:index (?i ?member).',
          source.iriOffsets.get(found[1]),
        );
      }
      values = [index, member];
    }
    lists.push({ type: 'list', property, list, values });
  }
  if (lists.length === 0) return { type: 'bgp', triples };
  return { type: 'join', inputs: [{ type: 'bgp', triples: [...plain] }, ...lists] };
}
