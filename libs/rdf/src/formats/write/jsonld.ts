import { CorollaryError } from '../../errors.js';
import { iriOf, isIri, isLiteral, literalOf, RDF, XSD, type TermText } from '../../terms.js';
import { RDF_NIL, RDF_TYPE } from '../../vocabulary.js';
import { compactJsonLd, type JsonLdOptions } from '../jsonld-processor.js';
import { canonicalJson, parseJson, type Json, type JsonObject } from '../text/json.js';
import { layOut, type Description, type Value } from './layout.js';
import type { QuadWindow } from './windows.js';

/**
 * Flattened JSON-LD: compacted where there is a context that can express the data, and else expanded.
 * https://www.w3.org/TR/json-ld11-api/#serialize-rdf-as-json-ld-algorithm
 */
export class JsonLdWriter {
  constructor(
    private context: Json | undefined,
    private readonly options: JsonLdOptions,
  ) {}

  async write({ quads, first, last }: QuadWindow): Promise<string> {
    const whole = first && last;
    const nodes = expandedNodes(layOut(quads, whole, { nestedNodes: false, literalsInLists: true }));
    const compacted = await this.compact(nodes, !whole);
    if (whole) return `${JSON.stringify(compacted ?? nodes, undefined, 2)}\n`;

    if (first && !compacted) this.context = undefined;
    if (this.context === undefined) return `${first ? '[' : ','}\n${lines(nodes)}${last ? '\n]\n' : ''}`;
    const { '@context': context = {}, ...graph } = compacted ?? {};
    const items = compacted
      ? Object.values(graph).flat()
      : nodes.map((node) => ({ '@context': null, ...node }));
    const opening = first ? `{"@context":${JSON.stringify(context)},"@graph":[` : ',';
    return `${opening}\n${lines(items)}${last ? '\n]}\n' : ''}`;
  }

  private async compact(nodes: JsonObject[], asGraph: boolean): Promise<JsonObject | undefined> {
    if (this.context === undefined) return undefined;
    try {
      return await compactJsonLd(nodes, this.context, this.options, asGraph);
    } catch (error) {
      if (!(error instanceof CorollaryError) || error.code !== 'bad-jsonld') throw error;
      // This throws again if the fault is in the context, and not in how the data meets it.
      await compactJsonLd([], this.context, this.options);
      return undefined;
    }
  }
}

function lines(items: readonly Json[]): string {
  return items.map((item) => JSON.stringify(item)).join(',\n');
}

function expandedNodes(graphs: Map<TermText, Description[]>): JsonObject[] {
  const nodes = new Map(
    (graphs.get('') ?? []).map((description) => [description.subject, nodeObject(description)]),
  );
  for (const [graph, descriptions] of graphs) {
    if (graph === '') continue;
    nodes.set(graph, { '@id': idOf(graph), ...nodes.get(graph), '@graph': descriptions.map(nodeObject) });
  }
  return [...nodes.values()];
}

function nodeObject({ subject, properties }: Description): JsonObject {
  const node: JsonObject = subject === undefined ? {} : { '@id': idOf(subject) };
  for (const [predicate, values] of properties) {
    const isType = (value: Value): value is TermText =>
      predicate === RDF_TYPE && typeof value === 'string' && !isLiteral(value);
    const [types, others] = [values.filter(isType), values.filter((value): boolean => !isType(value))];
    if (types.length > 0) node['@type'] = types.map(idOf);
    if (others.length > 0) node[iriOf(predicate)] = others.map(valueObject);
  }
  return node;
}

function idOf(node: TermText): string {
  return isIri(node) ? iriOf(node) : node;
}

function valueObject(value: Value): JsonObject {
  if (Array.isArray(value)) return { '@list': value.map(valueObject) };
  if (typeof value !== 'string') return nodeObject(value);
  if (value === RDF_NIL) return { '@list': [] };
  if (!isLiteral(value)) return { '@id': idOf(value) };
  const { lexical, datatype, language } = literalOf(value);
  if (language) return { '@value': lexical, '@language': language };
  if (datatype === `${XSD}string`) return { '@value': lexical };
  const json = datatype === `${RDF}JSON` ? nativeJson(lexical) : undefined;
  return json === undefined ? { '@value': lexical, '@type': datatype } : { '@value': json, '@type': '@json' };
}

/** A JSON literal's value, if reading that back gives the same spelling. */
function nativeJson(lexical: string): Json | undefined {
  try {
    const json = parseJson(lexical, { maxNesting: 64 });
    return canonicalJson(json) === lexical ? json : undefined;
  } catch {
    return undefined;
  }
}
