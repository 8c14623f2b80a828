/**
 * A term in canonical N-Triples: `<iri>`, `_:label`, `"text"`, `"text"@en` or `"1"^^<iri>`.
 * Two terms are equal exactly when their texts are, and a text can be written out as it is.
 * https://www.w3.org/TR/rdf12-n-triples/#canonical-ntriples
 */
export type TermText = string;

/** Subject, predicate, object and graph. The default graph is the empty text. */
export type TextQuad = readonly [TermText, TermText, TermText, TermText];

export interface Literal {
  readonly lexical: string;
  /** A bare IRI: `xsd:string` for a plain literal, `rdf:langString` for a tagged one. */
  readonly datatype: string;
  /** Lower-case, or empty. */
  readonly language: string;
}

export const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
export const RDFS = 'http://www.w3.org/2000/01/rdf-schema#';
export const OWL = 'http://www.w3.org/2002/07/owl#';
export const XSD = 'http://www.w3.org/2001/XMLSchema#';

/** The graph that holds the deductions. */
export const INFERRED_GRAPH_IRI = 'urn:corollary:inferred';

const XSD_STRING = `${XSD}string`;
const RDF_LANG_STRING = `${RDF}langString`;

/* eslint-disable no-control-regex -- N-Triples escapes the control characters. */
const ESCAPED_IN_IRI = /[\u0000- <>"{}|^`\\]/g;
const ESCAPED_IN_STRING = /[\u0000-\u001f"\\\u007f]/g;
/* eslint-enable no-control-regex */

const SHORT_ESCAPES: Partial<Record<string, string>> = {
  '\b': '\\b',
  '\t': '\\t',
  '\n': '\\n',
  '\f': '\\f',
  '\r': '\\r',
  '"': '\\"',
  '\\': '\\\\',
};

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Canonical escapes are a subset of JSON's. */
function unescape(text: string): string {
  return text.includes('\\') ? (JSON.parse(`"${text}"`) as string) : text;
}

export function iriTerm(iri: string): TermText {
  return `<${iri.replace(ESCAPED_IN_IRI, unicodeEscape)}>`;
}

/** The label must be a valid N-Triples one. */
export function blankTerm(label: string): TermText {
  return `_:${label}`;
}

export function stringTerm(lexical: string): TermText {
  return `"${lexical.replace(ESCAPED_IN_STRING, (found) => SHORT_ESCAPES[found] ?? unicodeEscape(found))}"`;
}

export function taggedTerm(lexical: string, language: string): TermText {
  return `${stringTerm(lexical)}@${language.toLowerCase()}`;
}

export function typedTerm(lexical: string, datatype: string): TermText {
  return datatype === XSD_STRING ? stringTerm(lexical) : `${stringTerm(lexical)}^^${iriTerm(datatype)}`;
}

export function isIri(term: TermText): boolean {
  return term.startsWith('<');
}

export function isBlank(term: TermText): boolean {
  return term.startsWith('_');
}

export function isLiteral(term: TermText): boolean {
  return term.startsWith('"');
}

export function iriOf(term: TermText): string {
  return unescape(term.slice(1, -1));
}

export function labelOf(term: TermText): string {
  return term.slice(2);
}

export function literalOf(term: TermText): Literal {
  const end = term.lastIndexOf('"');
  const lexical = unescape(term.slice(1, end));
  if (end === term.length - 1) return { lexical, datatype: XSD_STRING, language: '' };
  if (term[end + 1] === '@') return { lexical, datatype: RDF_LANG_STRING, language: term.slice(end + 2) };
  return { lexical, datatype: iriOf(term.slice(end + 3)), language: '' };
}

/** One N-Quads statement, without a line end. */
export function quadLine([subject, predicate, object, graph]: TextQuad): string {
  return graph === ''
    ? `${subject} ${predicate} ${object} .`
    : `${subject} ${predicate} ${object} ${graph} .`;
}
