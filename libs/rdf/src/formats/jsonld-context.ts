import { processJsonLdContext, type JsonLdOptions, type TermMapping } from './jsonld-processor.js';
import type { Json, JsonObject } from './text/json.js';

/** What a JSON-LD context means, however it was written. */
export interface ResolvedContext {
  /** Each definition has full IRIs and one spelling, so that equal meanings are equal JSON. */
  readonly terms: Map<string, string | JsonObject>;
  /** `@vocab`, `@language` and `@direction`, where they are set. */
  readonly defaults: JsonObject;
}

const DEFAULTS = ['@vocab', '@language', '@direction'] as const;
const COPIED = ['@type', '@language', '@direction', '@index', '@nest', '@context'] as const;

/** A term that is defined by a string is a prefix exactly if its IRI ends so. */
export function endsInDelimiter(iri: string): boolean {
  return /[:/?#[\]@]$/.test(iri);
}

export async function resolveContext(context: Json, options: JsonLdOptions = {}): Promise<ResolvedContext> {
  const active = await processJsonLdContext(context, options);
  const terms = [...active.mappings].filter(([term]) => !term.startsWith('@'));
  return {
    terms: new Map(terms.map(([term, mapping]) => [term, definition(term, mapping)])),
    defaults: Object.fromEntries(
      DEFAULTS.flatMap((keyword) => (active[keyword] ? [[keyword, active[keyword]]] : [])),
    ),
  };
}

function definition(term: string, mapping: TermMapping): string | JsonObject {
  const id = mapping['@id'] ?? null;
  const details: JsonObject = {};
  for (const keyword of COPIED) if (mapping[keyword] !== undefined) details[keyword] = mapping[keyword];
  const containers = mapping['@container']?.toSorted();
  if (containers) details['@container'] = containers.length === 1 ? containers[0] : containers;
  if (mapping.protected) details['@protected'] = true;

  const isPrefix = mapping._prefix === true;
  const fitsString = isPrefix === (!term.includes(':') && endsInDelimiter(id ?? ''));
  if (id !== null && fitsString && !mapping.reverse && Object.keys(details).length === 0) return id;
  return { [mapping.reverse ? '@reverse' : '@id']: id, ...details, ...(isPrefix && { '@prefix': true }) };
}
