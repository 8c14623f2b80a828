import { iriTerm, OWL, RDF, RDFS, XSD } from './terms.js';

/** The prefixes that need no declaration anywhere. */
export const CORE_PREFIXES: Readonly<Record<string, string>> = { rdf: RDF, rdfs: RDFS, owl: OWL, xsd: XSD };

export const RDF_TYPE = iriTerm(`${RDF}type`);
export const RDF_FIRST = iriTerm(`${RDF}first`);
export const RDF_REST = iriTerm(`${RDF}rest`);
export const RDF_NIL = iriTerm(`${RDF}nil`);
