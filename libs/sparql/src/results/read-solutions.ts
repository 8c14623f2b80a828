/** Reads the results of another endpoint, as JSON or XML. */
import {
  blankTerm,
  iriTerm,
  isJsonObject,
  isLanguageTag,
  stringTerm,
  taggedTerm,
  typedTerm,
  type Json,
  type JsonObject,
  type TermText,
} from '#rdf';

/** Terms by the bare names of their variables. */
export type Solution = Map<string, TermText>;

/** Blank nodes get labels of our own, from 0 upward. */
export async function readSolutions(text: string): Promise<Solution[]> {
  const bindings = text.trimStart().startsWith('<') ? await xmlBindings(text) : jsonBindings(text);
  const labels = new Map<string, number>();
  return bindings.map((binding) => {
    if (!isJsonObject(binding)) throw malformed();
    return new Map(Object.entries(binding).map(([name, term]) => [name, toTerm(term, labels)]));
  });
}

function malformed(): Error {
  return new Error('its answer is not a SPARQL 1.1 result in JSON or XML');
}

function toTerm(term: Json | undefined, labels: Map<string, number>): TermText {
  if (!isJsonObject(term) || typeof term.value !== 'string') throw malformed();
  const { type, value, datatype, 'xml:lang': language } = term;
  if (type === 'uri') return iriTerm(value);
  if (type === 'bnode') {
    if (!labels.has(value)) labels.set(value, labels.size);
    return blankTerm(String(labels.get(value)));
  }
  if (type !== 'literal' && type !== 'typed-literal') throw malformed();
  if (!language) return typeof datatype === 'string' ? typedTerm(value, datatype) : stringTerm(value);
  if (typeof language !== 'string' || !isLanguageTag(language)) throw malformed();
  return taggedTerm(value, language);
}

function jsonBindings(text: string): readonly Json[] {
  const document = JSON.parse(text) as Json;
  const bindings = isJsonObject(document) && isJsonObject(document.results) && document.results.bindings;
  if (!Array.isArray(bindings)) throw malformed();
  return bindings;
}

async function xmlBindings(text: string): Promise<Json[]> {
  const { SaxesParser } = await import('@rubensworks/saxes');
  const parser = new SaxesParser({ xmlns: true });
  const tables: Record<string, JsonObject>[][] = [];
  let variable = '';
  let content = '';
  parser.on('text', (part) => (content += part));
  parser.on('cdata', (part) => (content += part));
  parser.on('opentag', ({ local }) => {
    content = '';
    if (local === 'results') tables.push([]);
    if (local === 'result') tables.at(0)?.push(Object.create(null) as Record<string, JsonObject>);
  });
  parser.on('attribute', ({ name, value }) => {
    if (name === 'name') variable = value;
  });
  parser.on('closetag', ({ local: type, attributes }) => {
    const binding = tables.at(0)?.at(-1);
    if (!binding || !['uri', 'bnode', 'literal'].includes(type)) return;
    const values = Object.values(attributes).map(({ name, value }): [string, string] => [name, value]);
    binding[variable] = { ...Object.fromEntries(values), type, value: content };
  });
  parser.write(text).close();
  if (tables.length !== 1) throw malformed();
  return tables[0];
}
