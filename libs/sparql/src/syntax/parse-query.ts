import type { Algebra as Traqula } from '@traqula/algebra-transformations-1-1';
import type { DatasetClauses } from '@traqula/rules-sparql-1-1';
import { LRUCache } from 'lru-cache';
import type { Algebra, DatasetDescription, Query } from '../algebra.js';
import { possibleVariables } from '../variables.js';
import { parseTree } from './grammar.js';
import { PlainQueryReader } from './plain-query.js';
import { Source, type ParseOptions } from './source.js';
import { sliced, toAlgebra, toQuad, withoutWildcard } from './to-algebra.js';
import { tooDeep, toTerm } from './to-expression.js';
import { translateQuery } from './translation.js';
import { transforming } from './traqula.js';

const CACHED_QUERIES = 256;
const MAX_CACHED_LENGTH = 8192;

interface Parsed {
  readonly query: Query;
  readonly source: Source;
}

/** By text. Parsing costs more than running a selective query. */
const cache = new LRUCache<string, Parsed>({ max: CACHED_QUERIES });

export function parseQuery(text: string, options: ParseOptions = {}): Query {
  let entry = cache.get(text);
  if (!entry || !meansTheSame(entry.source, options)) entry = parseAfresh(text, { ...options });
  if (text.length <= MAX_CACHED_LENGTH) cache.set(text, entry);
  return entry.query;
}

function parseAfresh(text: string, options: ParseOptions): Parsed {
  const tried = new Source(text, options);
  const query = new PlainQueryReader(tried).read();
  if (query) return { query, source: tried };
  const source = new Source(text, options);
  return { query: withinStack(source, readQuery), source };
}

function meansTheSame(source: Source, { base, prefixes, functions, maxNesting }: ParseOptions): boolean {
  return (
    source.options.base === base &&
    source.options.maxNesting === maxNesting &&
    [...source.usedPrefixes].every(([prefix, iri]) => prefixes?.[prefix] === iri) &&
    [...source.usedFunctions].every(([iri, definition]) => functions?.get(iri) === definition)
  );
}

/** The parser recurses, so nesting far beyond our limit exhausts the stack before we can measure it. */
export function withinStack<Result>(source: Source, read: (source: Source) => Result): Result {
  try {
    return read(source);
  } catch (error) {
    throw error instanceof RangeError ? tooDeep(source) : error;
  }
}

export function toDataset({ clauses }: DatasetClauses): DatasetDescription | undefined {
  const irisOf = (type: string): string[] =>
    clauses.filter(({ clauseType }) => clauseType === type).map(({ value }) => value.value);
  return clauses.length > 0 ? { defaultGraphs: irisOf('default'), namedGraphs: irisOf('named') } : undefined;
}

export function readQuery(source: Source): Query {
  const tree = parseTree(source);
  if (tree.type !== 'query') {
    const isEmpty = tree.updates.every(({ operation }) => !operation);
    const message = isEmpty
      ? 'There is no query here. Write SELECT, ASK, CONSTRUCT or DESCRIBE.'
      : 'This is an update. Send it as one, not as a query.';
    throw source.error(message, 0);
  }
  const { Types } = transforming();
  const common = { dataset: toDataset(tree.datasets), prefixes: Object.fromEntries(source.prefixes) };
  const translated = translateQuery(tree);
  const whole = translated.type === Types.FROM ? translated.input : translated;
  const form = whole.type === Types.SLICE ? whole.input : whole;
  const solutionsOf = ({ input }: Traqula.Single): Algebra => {
    const algebra = toAlgebra(input, source);
    return whole.type === Types.SLICE ? sliced(algebra, whole) : algebra;
  };
  switch (form.type) {
    case Types.ASK:
      return { ...common, form: 'ask', algebra: solutionsOf(form) };
    case Types.CONSTRUCT:
      return {
        ...common,
        form: 'construct',
        algebra: solutionsOf(form),
        template: form.template.map(toQuad),
      };
    case Types.DESCRIBE: {
      const algebra = solutionsOf(form);
      return {
        ...common,
        form: 'describe',
        algebra,
        resources: withoutWildcard(form.terms.map(toTerm), algebra),
      };
    }
    default: {
      const algebra = toAlgebra(whole, source);
      return { ...common, form: 'select', algebra, variables: [...possibleVariables(algebra)] };
    }
  }
}
