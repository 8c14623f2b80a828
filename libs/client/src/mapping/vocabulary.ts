import { RDF } from '#rdf/portable';
import { namedNode } from '../terms.js';

export const [TYPE, FIRST, REST, NIL] = ['type', 'first', 'rest', 'nil'].map((name) => namedNode(RDF + name));
