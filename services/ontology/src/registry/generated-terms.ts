import {
  iriOf,
  iriTerm,
  isIri,
  isPrefixName,
  OWL,
  RDF,
  RDF_TYPE,
  RDFS,
  XSD,
  type TermText,
  type TextQuad,
} from '#rdf';
import type { Definition } from './model.js';

const PROPERTY_KINDS_OF_OBJECTS = [
  'Object',
  'InverseFunctional',
  'Transitive',
  'Symmetric',
  'Asymmetric',
  'Reflexive',
  'Irreflexive',
];
const OBJECT_PROPERTIES = PROPERTY_KINDS_OF_OBJECTS.map((kind) => iriTerm(`${OWL}${kind}Property`));
const DATATYPE_PROPERTY = iriTerm(`${OWL}DatatypeProperty`);
const CLASSES = [`${OWL}Class`, `${RDFS}Class`].map(iriTerm);
const DATATYPE = iriTerm(`${RDFS}Datatype`);
const DECLARATIONS = [
  ...OBJECT_PROPERTIES,
  ...CLASSES,
  DATATYPE_PROPERTY,
  ...[`${RDF}Property`, `${OWL}AnnotationProperty`, `${OWL}FunctionalProperty`].map(iriTerm),
];
const ANY_RESOURCE = [`${OWL}Thing`, `${RDFS}Resource`].map(iriTerm);

/** A definition for each class and property that an ontology declares in its namespace, by local name. */
export function generateTerms(namespace: string, triples: readonly TextQuad[]): Map<string, Definition> {
  const types = objectsBySubject(triples, RDF_TYPE);
  const ranges = objectsBySubject(triples, iriTerm(`${RDFS}range`));
  const isA = (node: TermText, kinds: readonly TermText[]): boolean =>
    types.get(node)?.some((type) => kinds.includes(type)) ?? false;

  const valueType = (property: TermText): string | undefined => {
    const [holdsObjects, holdsData] = [isA(property, OBJECT_PROPERTIES), isA(property, [DATATYPE_PROPERTY])];
    if (holdsObjects && !holdsData) return '@id';
    const range = ranges.get(property) ?? [];
    if (range.length !== 1 || !isIri(range[0])) return undefined;
    const iri = iriOf(range[0]);
    if (iri.startsWith(XSD) || isA(range[0], [DATATYPE])) return iri === `${XSD}string` ? undefined : iri;
    // A vocabulary in plain RDFS tells its object properties by their ranges alone.
    return !holdsData && (isA(range[0], CLASSES) || ANY_RESOURCE.includes(range[0])) ? '@id' : undefined;
  };

  const terms = new Map<string, Definition>();
  for (const subject of [...types.keys()].filter(isIri).sort()) {
    const iri = iriOf(subject);
    const name = iri.slice(namespace.length);
    if (!iri.startsWith(namespace) || name === '' || !isPrefixName(name) || !isA(subject, DECLARATIONS))
      continue;
    const type = valueType(subject);
    terms.set(name, type === undefined ? iri : { '@id': iri, '@type': type });
  }
  return terms;
}

function objectsBySubject(triples: readonly TextQuad[], property: TermText): Map<TermText, TermText[]> {
  const objects = new Map<TermText, TermText[]>();
  for (const [subject, predicate, object] of triples) {
    if (predicate !== property) continue;
    if (!objects.has(subject)) objects.set(subject, []);
    objects.get(subject)?.push(object);
  }
  return objects;
}
