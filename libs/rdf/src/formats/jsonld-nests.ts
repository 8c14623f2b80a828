/**
 * jsonld.js ignores the scoped context of a term that is an alias of `@nest`, and so misreads what is nested there.
 * Such a term is expanded as an ordinary property, whose scoped context does apply, and is folded in afterwards.
 * https://www.w3.org/TR/json-ld11/#nested-properties
 */
import { isJsonObject, type Json, type JsonObject } from './text/json.js';

const STAND_IN = 'urn:corollary:nest';

/** Changes the document's contexts in place. */
export function disguiseScopedNests(json: Json): void {
  if (typeof json !== 'object' || json === null) return;
  if (isJsonObject(json) && json['@id'] === '@nest' && '@context' in json) json['@id'] = STAND_IN;
  for (const member of Object.values(json)) disguiseScopedNests(member);
}

/** An expanded node, with the members of its nests as its own. */
export function foldNests(node: JsonObject): JsonObject {
  if (!(STAND_IN in node)) return node;
  const { [STAND_IN]: nests, ...folded } = node;
  for (const [key, value] of (nests as JsonObject[]).map(foldNests).flatMap(Object.entries<Json>)) {
    const own = folded[key];
    if (Array.isArray(own)) folded[key] = own.concat(value);
    else folded[key] = isJsonObject(own) && isJsonObject(value) ? { ...own, ...value } : value;
  }
  return folded;
}
