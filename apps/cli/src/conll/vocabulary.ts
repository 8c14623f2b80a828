// The vocabulary of CoNLL-RDF (Chiarcos and Fäth, 2017), so that its updates and queries work on our graphs.
import { iriTerm, RDF, RDFS } from '#rdf';

export const CONLL = 'http://ufal.mff.cuni.cz/conll2009-st/task-description.html#';
const NIF = 'http://persistence.uni-leipzig.org/nlp2rdf/ontologies/nif-core#';

export const CONLL_PREFIXES = { conll: CONLL, nif: NIF, rdfs: RDFS };

export const TYPE = iriTerm(`${RDF}type`);
export const COMMENT = iriTerm(`${RDFS}comment`);

export const nif = {
  Sentence: iriTerm(`${NIF}Sentence`),
  Word: iriTerm(`${NIF}Word`),
  sentence: iriTerm(`${NIF}sentence`),
  nextSentence: iriTerm(`${NIF}nextSentence`),
  nextWord: iriTerm(`${NIF}nextWord`),
};

/** A cell with no value. */
export const EMPTY = '_';
/** The head of a sentence's root. */
export const ROOT = '0';
