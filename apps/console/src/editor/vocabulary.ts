import { iriOf, isIri } from '#rdf/portable';
import type { DatasetApi, Hierarchy } from '../server/index.js';

/** The IRIs that a dataset declares or uses as classes, and as properties. */
export type Vocabulary = Record<Hierarchy, readonly string[]>;

const USED = {
  classes: 'SELECT DISTINCT ?term { [] a ?term FILTER(isIRI(?term)) } LIMIT 5000',
  properties: 'SELECT DISTINCT ?term { [] ?term [] } LIMIT 5000',
};
const PATIENCE_MS = 3000;

/** Completion makes do with the part that arrives in time. */
export async function loadVocabulary(api: DatasetApi): Promise<Vocabulary> {
  const load = async (kind: Hierarchy): Promise<string[]> => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const parts = await Promise.allSettled([
      api.hierarchy(kind, signal).then(({ descendants }) => descendants),
      api.select(USED[kind], { signal }).then(({ rows }) => rows.flat().filter(isIri).map(iriOf)),
    ]);
    return [...new Set(parts.flatMap((part) => (part.status === 'fulfilled' ? part.value : [])))];
  };
  const [classes, properties] = await Promise.all([load('classes'), load('properties')]);
  return { classes, properties };
}
