import type * as RdfJs from '@rdfjs/types';
import { CorollaryError } from './errors.js';
import { blankTerm, iriTerm, taggedTerm, typedTerm, type TermText } from './terms.js';

/** The text of an RDF/JS term. RDF 1.2 terms and variables have none. */
export function termText(term: RdfJs.Term): TermText {
  switch (term.termType) {
    case 'NamedNode':
      return iriTerm(term.value);
    case 'BlankNode':
      return blankTerm(term.value);
    case 'DefaultGraph':
      return '';
    case 'Literal':
      if (term.direction) throw notRdf11('A literal with a base direction', 'Leave out the direction.');
      return term.language
        ? taggedTerm(term.value, term.language)
        : typedTerm(term.value, term.datatype.value);
    case 'Quad':
      throw notRdf11('A triple term', 'Describe the triple with rdf:Statement, or put it in a named graph.');
    case 'Variable':
      throw notRdf11(`The variable ?${term.value}`, 'Data holds only IRIs, blank nodes and literals.');
  }
}

function notRdf11(what: string, advice: string): CorollaryError {
  return new CorollaryError('invalid', 'not-rdf-1-1', `${what} is not part of RDF 1.1. ${advice}`);
}
