import { iriTerm, RDF } from '../terms.js';

export const RDF_TYPE = iriTerm(`${RDF}type`);
export const RDF_FIRST = iriTerm(`${RDF}first`);
export const RDF_REST = iriTerm(`${RDF}rest`);
export const RDF_NIL = iriTerm(`${RDF}nil`);
