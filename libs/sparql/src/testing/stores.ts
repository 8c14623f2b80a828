import { QuadStore, quadLine, Scope, DEFAULT_GRAPH, XSD, type DatasetView, type TextQuad } from '#rdf';
import {
  executeQuery,
  executeUpdate,
  parseQuery,
  parseUpdate,
  type ParseOptions,
  type QueryOptions,
  type SelectResult,
  type UpdateOptions,
} from '../index.js';

export const prefixes = {
  '': 'urn:x:',
  xsd: XSD,
  afn: 'http://jena.apache.org/ARQ/function#',
  fn: 'http://www.w3.org/2005/xpath-functions#',
  math: 'http://www.w3.org/2005/xpath-functions/math#',
  list: 'http://jena.apache.org/ARQ/list#',
};

export async function flatten<Item>(batches: AsyncIterable<Item[]>) {
  const items: Item[] = [];
  for await (const batch of batches) items.push(...batch);
  return items;
}

export function storeOf(quads: Iterable<TextQuad>, union = false) {
  const store = new QuadStore();
  store.setUnion(union);
  for (const quad of quads) {
    const [subject, predicate, object, graph] = quad.map((text) => store.dictionary.intern(text));
    store.add(subject, predicate, object, graph);
  }
  store.commit();
  return store;
}

export function quadsOf({ current }: QuadStore) {
  return [...current.quads(DEFAULT_GRAPH), ...current.quads(Scope.EachNamed)];
}

let writeCount = 0;

export async function update(
  store: QuadStore,
  text: string,
  options: Partial<UpdateOptions> & ParseOptions = {},
) {
  const parsed = parseUpdate(text, { prefixes, ...options });
  await executeUpdate(parsed, store, { blankNodePrefix: `w${writeCount++}`, ...options });
  store.commit();
  return store;
}

/** A store with the body of an `INSERT DATA`. */
export const storeWith = (data: string, union = false) =>
  update(storeOf([], union), `INSERT DATA { ${data} }`);

/** Writes IRIs and integers as the tests' queries do. */
export const short = (text: string) =>
  text
    .replace(/"(-?\d+)"\^\^<[^>]*#integer>/g, '$1')
    .replaceAll(`<${XSD}`, '<xsd:')
    .replace(/<(?:urn:x(:[^>]*)|(xsd:\w+))>/g, '$1$2');

export const linesOf = (store: QuadStore) =>
  quadsOf(store)
    .map((quad) => short(quadLine(quad)).slice(0, -2))
    .sort();

export function run(
  source: QuadStore | DatasetView,
  text: string,
  options: QueryOptions & ParseOptions = {},
) {
  const view = source instanceof QuadStore ? source.current : source;
  return executeQuery(parseQuery(text, { prefixes, ...options }), view, options);
}

/** One line for each solution, with `-` for unbound, sorted unless the query orders them. */
export async function select(...args: Parameters<typeof run>) {
  const rows = await flatten((run(...args) as SelectResult).rows);
  const lines = rows.map((row) => short(row.map((term) => term ?? '-').join(' ')));
  return /ORDER BY/.test(args[1]) ? lines : lines.sort();
}
