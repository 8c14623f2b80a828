// A stored JSON document as it is served.
import { isJsonObject, type Json, type JsonObject } from '#rdf';
import { hasScheme } from '../ids.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]:,]/g;
const ID_KEYS = ['id', '@id'];
/** Under these, an id is a definition or plain data. */
const OPAQUE_KEYS = ['@context', '@value'];

function absolute(id: string, base: string): string {
  if (hasScheme(id) || id.startsWith('_:')) return id;
  const isReference = /^\/|(^|\/)\.\.?(\/|$)/.test(id) && URL.canParse(id, base);
  return isReference ? new URL(id, base).href : base + id;
}

/** Puts the base before each id that has no scheme. It edits the text, so every number keeps its spelling. */
export function withPrefixedIds(text: string, base: string): string {
  let [key, previous] = ['', ''];
  let [depth, opaqueBelow] = [0, Infinity];
  return text.replace(TOKEN, (token) => {
    const isMemberValue = previous === ':';
    if (token === ':') key = JSON.parse(previous) as string;
    previous = token;
    if (token === '{' || token === '[') {
      if (isMemberValue && OPAQUE_KEYS.includes(key)) opaqueBelow = Math.min(opaqueBelow, depth);
      depth++;
    } else if (token === '}' || token === ']') {
      if (--depth === opaqueBelow) opaqueBelow = Infinity;
    } else if (token.startsWith('"') && isMemberValue && depth <= opaqueBelow && ID_KEYS.includes(key)) {
      return JSON.stringify(absolute(JSON.parse(token) as string, base));
    }
    return token;
  });
}

/** The fullest description of a node in a document. Elsewhere the document may only refer to it. */
export function findNode(document: Json, iri: string): JsonObject | undefined {
  let found: JsonObject | undefined;
  const pending = [document];
  for (const value of pending) {
    if (Array.isArray(value)) for (const item of value) pending.push(item);
    if (!isJsonObject(value)) continue;
    const isFuller = Object.keys(value).length > Object.keys(found ?? {}).length;
    if (isFuller && ID_KEYS.some((key) => value[key] === iri)) found = value;
    for (const [key, member] of Object.entries(value)) if (!OPAQUE_KEYS.includes(key)) pending.push(member);
  }
  return found;
}
