// Which format answers a request. The defaults and the short names are Fuseki's.
import { single, type Exchange } from '#platform';
import { CorollaryError, formatOfMediaType, negotiate, RDF_FORMATS, type RdfFormat } from '#rdf';
import { RESULT_FORMATS, type ResultFormat } from '#sparql';

export interface Representation<Format> {
  readonly format: Format;
  readonly contentType: string;
}

const TABLE_TYPES = new Map<string, ResultFormat>([
  ...(['json', 'xml', 'csv', 'tsv', 'text'] as const).map(
    (format) => [RESULT_FORMATS[format].mediaType, format] as const,
  ),
  ['application/json', 'json'],
  ['application/xml', 'xml'],
  ['text/xml', 'xml'],
]);

const TABLE_NAMES = new Map<string, ResultFormat>([
  ['json', 'json'],
  ['xml', 'xml'],
  ['sparql', 'xml'],
  ['csv', 'csv'],
  ['tsv', 'tsv'],
  ['text', 'text'],
]);

const GRAPH_NAMES = new Map<string, RdfFormat>([
  ['ttl', 'turtle'],
  ['turtle', 'turtle'],
  ['text', 'turtle'],
  ['nt', 'ntriples'],
  ['n-triples', 'ntriples'],
  ['n-quads', 'nquads'],
  ['trig', 'trig'],
  ['xml', 'rdfxml'],
  ['json', 'jsonld'],
  ['json-ld', 'jsonld'],
]);

/** The first is the answer to a wildcard. */
export const GRAPH_FORMATS: readonly RdfFormat[] = [
  'turtle',
  'ntriples',
  'jsonld',
  'rdfxml',
  'trig',
  'nquads',
];
export const DATASET_FORMATS: readonly RdfFormat[] = ['trig', 'nquads', 'jsonld'];

export const OUTPUT_PARAMETERS = ['output', 'format', 'results'];

function withCharset(mediaType: string): string {
  return mediaType.startsWith('text/') ? `${mediaType}; charset=utf-8` : mediaType;
}

function requested<Format>(
  parameters: URLSearchParams,
  names: ReadonlyMap<string, Format>,
  ofMediaType: (mediaType: string) => Format | undefined,
): Format | undefined {
  const value = OUTPUT_PARAMETERS.map((name) => single(parameters, name)).find(Boolean);
  if (value === undefined) return undefined;
  // An unescaped plus in a media type arrives as a space.
  const name = value.trim().toLowerCase().replaceAll(' ', '+');
  const format = names.get(name) ?? ofMediaType(name);
  if (format !== undefined) return format;
  const message = `This result can't be written as ${JSON.stringify(value)}. Use one of ${[...names.keys()].join(', ')}.`;
  throw new CorollaryError('invalid', 'unknown-output', message);
}

function accepted<Format>(exchange: Exchange, types: ReadonlyMap<string, Format>): Format | undefined {
  const accept = exchange.header('accept');
  return accept ? types.get(negotiate(accept, [...types.keys()]) ?? '') : undefined;
}

export function tableRepresentation(exchange: Exchange): Representation<ResultFormat> {
  const parameters = exchange.knownParameters;
  const format =
    requested(parameters, TABLE_NAMES, (type) => TABLE_TYPES.get(type)) ??
    accepted(exchange, TABLE_TYPES) ??
    'xml';
  const mediaType = parameters.has('force-accept') ? 'text/plain' : RESULT_FORMATS[format].mediaType;
  return { format, contentType: withCharset(mediaType) };
}

/** @param fallback For a request whose `Accept` is absent, or names nothing on offer. */
export function graphRepresentation(
  exchange: Exchange,
  offered: readonly RdfFormat[],
  fallback: RdfFormat,
): Representation<RdfFormat> {
  const parameters = exchange.knownParameters;
  const types = new Map([
    ...offered.map((format) => [RDF_FORMATS[format].mediaType, format] as const),
    ...offered.flatMap((format) => RDF_FORMATS[format].aliases.map((alias) => [alias, format] as const)),
    ['application/json', 'jsonld'] as const,
  ]);
  const forced = parameters.get('force-accept');
  const format =
    requested(parameters, GRAPH_NAMES, formatOfMediaType) ??
    (forced === null ? undefined : formatOfMediaType(forced)) ??
    accepted(exchange, types) ??
    fallback;
  return { format, contentType: withCharset(RDF_FORMATS[format].mediaType) };
}
