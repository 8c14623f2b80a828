import type { Settings } from '#dataset';
import { blankTerm, iriTerm, RDF_TYPE, type TextQuad } from '#rdf';

const SD = 'http://www.w3.org/ns/sparql-service-description#';
const FORMATS = 'http://www.w3.org/ns/formats/';

export const DESCRIPTION_PREFIXES = { sd: SD, formats: FORMATS };

const RDF_SYNTAXES = ['Turtle', 'N-Triples', 'N-Quads', 'TriG', 'RDF_XML', 'JSON-LD'];
const TABLE_SYNTAXES = ['JSON', 'XML', 'CSV', 'TSV'].map((name) => `SPARQL_Results_${name}`);

const REGIMES = {
  none: 'http://www.w3.org/ns/entailment/Simple',
  rdfs: 'http://www.w3.org/ns/entailment/RDFS',
  'owl-rl': 'http://www.w3.org/ns/entailment/OWL-RDF-Based',
};

/**
 * https://www.w3.org/TR/sparql11-service-description/
 * It names no other endpoint than its own: Comunica sends its queries to the last one that it finds.
 */
export function serviceDescription(endpoint: string, settings: Settings): TextQuad[] {
  const features = [
    'BasicFederatedQuery',
    ...(settings.unionDefaultGraph === true ? ['UnionDefaultGraph'] : []),
  ];
  const properties = {
    endpoint: [endpoint],
    supportedLanguage: [`${SD}SPARQL10Query`, `${SD}SPARQL11Query`],
    resultFormat: [...TABLE_SYNTAXES, ...RDF_SYNTAXES].map((name) => FORMATS + name),
    feature: features.map((name) => SD + name),
    defaultEntailmentRegime: [REGIMES[settings.regime]],
    defaultSupportedEntailmentProfile:
      settings.regime === 'owl-rl' ? ['http://www.w3.org/ns/owl-profile/RL'] : [],
  };
  const service = blankTerm('query');
  return [
    [service, RDF_TYPE, iriTerm(`${SD}Service`), ''],
    ...Object.entries(properties).flatMap(([name, values]) =>
      values.map((value): TextQuad => [service, iriTerm(SD + name), iriTerm(value), '']),
    ),
  ];
}
