// Everything about a term. Each property has a limit of its own, so that one with a million values hides no other.
import {
  INFERRED_GRAPH_IRI,
  isLiteral,
  iriTerm,
  RDF_TYPE,
  RDFS,
  stringTerm,
  type TermText,
} from '#rdf/portable';
import { inSparql, type Triple } from '../../rdf/statements.js';
import { compareValues, valueOf } from '../../rdf/values.js';
import type { DatasetApi, Row } from '../../server/index.js';

export type Direction = 'subject' | 'object' | 'predicate';

export interface Entry {
  readonly triple: Triple;
  readonly isDeduced: boolean;
}

export interface Group {
  readonly key: string;
  /** The place that the described term has in these triples. */
  readonly direction: Direction;
  readonly predicate: TermText;
  readonly total: number;
  readonly entries: readonly Entry[];
}

const FIRST_ENTRIES = 12;

const GROUPS_PER_QUERY = 30;
const LABELS = [
  `${RDFS}label`,
  'http://www.w3.org/2004/02/skos/core#prefLabel',
  'https://schema.org/name',
  'http://schema.org/name',
  'http://xmlns.com/foaf/0.1/name',
  'http://purl.org/dc/terms/title',
].map(iriTerm);

/** Also the named graphs that don't join the default graph. */
const anywhere = (pattern: string): string => `{ ${pattern} } UNION { GRAPH ?graph { ${pattern} } }`;

function patternOf(direction: Direction, term: TermText, predicate: string): string {
  const node = inSparql(term);
  if (direction === 'predicate') return `?s ${node} ?o`;
  return direction === 'subject' ? `${node} ${predicate} ?o` : `?s ${predicate} ${node}`;
}

/** @param limits By a group's key. */
export async function describe(
  api: DatasetApi,
  term: TermText,
  limits: Partial<Record<string, number>>,
  signal: AbortSignal,
): Promise<Group[]> {
  const select = async (query: string): Promise<readonly Row[]> => (await api.select(query, { signal })).rows;
  const heads = await Promise.all(
    (['subject', 'object', 'predicate'] as const).map(async (direction) => {
      const triples = `SELECT DISTINCT ?s ?p ?o { ${anywhere(patternOf(direction, term, '?p'))} }`;
      const rows = await select(`SELECT ?p (COUNT(*) AS ?total) { ${triples} } GROUP BY ?p`);
      return rows
        .map(([predicate, total]) => ({
          key: `${direction} ${predicate}`,
          direction,
          predicate: predicate || term,
          total: Number(valueOf(total)),
        }))
        .filter(({ total }) => total > 0)
        .sort(
          (left, right) =>
            rank(left.predicate) - rank(right.predicate) || compareValues(left.predicate, right.predicate),
        );
    }),
  );
  const groups = heads.flat().map((head) => ({ ...head, entries: [] as Entry[] }));
  const branches = groups.map(({ key, direction, predicate }, index) => {
    const pattern = patternOf(direction, term, predicate);
    return `{ SELECT DISTINCT (${index} AS ?group) ?s ?o ?deduced {
      ${anywhere(pattern)} BIND(EXISTS { GRAPH <${INFERRED_GRAPH_IRI}> { ${pattern} } } AS ?deduced)
    } ORDER BY ?deduced (isBlank(COALESCE(?s, ?o))) ?s ?o LIMIT ${limits[key] ?? FIRST_ENTRIES} }`;
  });
  while (branches.length > 0) {
    const rows = await select(
      `SELECT ?group ?s ?o ?deduced { ${branches.splice(0, GROUPS_PER_QUERY).join(' UNION ')} }`,
    );
    for (const [group, subject, object, deduced] of rows) {
      const { predicate, entries } = groups[Number(valueOf(group))];
      entries.push({
        triple: [subject || term, predicate, object || term],
        isDeduced: valueOf(deduced) === 'true',
      });
    }
  }
  return groups;
}

function rank(predicate: TermText): number {
  if (predicate === RDF_TYPE) return 1;
  return LABELS.includes(predicate) ? 0 : 2;
}

export function labelIn(groups: readonly Group[]): string | undefined {
  const labels = groups
    .filter(({ direction, predicate }) => direction === 'subject' && LABELS.includes(predicate))
    .flatMap(({ entries }) => entries.map(({ triple }) => triple[2]).filter(isLiteral));
  const label = labels.find((term) => term.endsWith(`@${navigator.language.slice(0, 2)}`)) ?? labels.at(0);
  return label && valueOf(label);
}

/** Rows of a resource and perhaps its label, for those whose IRI or label has the text. Short names come first. */
export async function search(api: DatasetApi, text: string, signal: AbortSignal): Promise<readonly Row[]> {
  const has = (variable: string): string =>
    `FILTER(CONTAINS(LCASE(STR(${variable})), LCASE(${stringTerm(text)})))`;
  const query =
    text === ''
      ? 'SELECT DISTINCT ?resource ?label { ?resource ?p ?o FILTER(isIRI(?resource)) } LIMIT 50'
      : `SELECT ?resource (SAMPLE(?name) AS ?label) {
          { VALUES ?p { ${LABELS.join(' ')} } ?resource ?p ?name ${has('?name')} }
          UNION { { SELECT DISTINCT ?resource { ?resource ?p ?o } } FILTER(isIRI(?resource)) ${has('?resource')} }
        } GROUP BY ?resource ORDER BY (isBlank(?resource)) (STRLEN(STR(?resource))) ?resource LIMIT 50`;
  return (await api.select(query, { signal })).rows;
}
