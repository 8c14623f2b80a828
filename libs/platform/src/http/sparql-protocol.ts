// What the query and ingest services both read from a request of the SPARQL and Graph Store protocols.
import { CorollaryError, intendedName, isAbsoluteIri } from '#rdf';
import type { Exchange } from './exchange.js';
import { FORM_MEDIA_TYPE, single } from './form.js';

/** Fuseki's clients send these with every request, whether or not they apply. */
const HABITUAL_PARAMETERS = ['output', 'format', 'results', 'callback', 'stylesheet', 'force-accept'];

/** The text of a query or an update, from whichever of the protocol's forms the request has. */
export async function sparqlText(exchange: Exchange, operation: 'query' | 'update'): Promise<string> {
  const directType = `application/sparql-${operation}`;
  const parameters = await exchange.parameters();
  exchange.tolerate(HABITUAL_PARAMETERS);
  const field =
    single(parameters, operation) ?? (operation === 'update' ? single(parameters, 'request') : undefined);
  const { mediaType, charset } = exchange;
  const hasNoBody = exchange.isRead || (mediaType === '' && field !== undefined);
  if (!hasNoBody && mediaType !== FORM_MEDIA_TYPE && mediaType !== directType) {
    const message = `Send the ${operation} as ${directType}, or as the field "${operation}" of a form.`;
    throw new CorollaryError('unsupported', 'unsupported-media-type', message);
  }
  const isDirect = !hasNoBody && mediaType === directType;
  if (isDirect && charset !== undefined && !/^(utf-?8|(us-)?ascii)$/i.test(charset)) {
    const message = `The SPARQL Protocol takes only UTF-8, and this body declares ${charset}. Convert it.`;
    throw new CorollaryError('unsupported', 'unsupported-charset', message);
  }
  if (isDirect && field !== undefined) {
    const message = `Give the ${operation} in the body or as a parameter, not both.`;
    throw new CorollaryError('invalid', 'repeated-parameter', message);
  }
  const text = isDirect ? await exchange.text() : field?.replace(/^\uFEFF/, '');
  // An empty update is a valid one.
  if (text !== undefined && (operation === 'update' || text.trim() !== '')) return text;
  const advice = `Send it as the parameter "${operation}", or as the body with Content-Type: ${directType}.`;
  throw new CorollaryError('invalid', `missing-${operation}`, `The request holds no ${operation}. ${advice}`);
}

const GRAPH_ALIASES = new Map([
  ['default', 'default'],
  ['urn:x-arq:DefaultGraph', 'default'],
  ['union', 'union'],
  ['urn:x-arq:UnionGraph', 'union'],
]);

/**
 * The graph that a Graph Store request names: an IRI, `default`, `union`, or nothing for the whole dataset.
 * A path below `/data` is itself the graph's IRI. https://www.w3.org/TR/sparql11-http-rdf-update/#graph-identification
 * @param others The other parameters that the request may have. A misspelt `graph` must not mean the whole dataset.
 */
export function targetGraph(exchange: Exchange, others: readonly string[]): string | undefined {
  const { query, path } = exchange;
  const known = ['graph', 'default', ...others];
  const stray = [...query.keys()].find((name) => !known.includes(name));
  if (stray !== undefined) {
    const intended = intendedName(stray, known);
    const guess = intended === undefined ? '' : ` Did you mean "${intended}"?`;
    const message = `The parameter ${JSON.stringify(stray)} means nothing here. These do: ${known.join(', ')}.${guess}`;
    throw new CorollaryError('invalid', 'unknown-parameter', message);
  }
  const named = [
    ...query.getAll('graph'),
    ...query.getAll('default').map(() => 'default'),
    ...(/^\/[^/]+\/data\/./.test(path) ? [exchange.serverUrl + path] : []),
  ];
  if (named.length > 1) throw new CorollaryError('invalid', 'repeated-parameter', 'Name one graph only.');
  const graph = named.at(0);
  if (graph === undefined) return undefined;
  if (GRAPH_ALIASES.has(graph) || isAbsoluteIri(graph)) return GRAPH_ALIASES.get(graph) ?? graph;
  const message = `${JSON.stringify(graph)} can't name a graph. Use an absolute IRI.`;
  throw new CorollaryError('invalid', 'invalid-graph', message);
}
