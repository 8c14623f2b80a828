/** Keeps a cache from outliving what it was made from: that of fetched contexts, and that of processed ones. */
import { LRUCache } from 'lru-cache';
import type { Fetcher } from '../fetcher.js';

/** A failure may be the fault of a context, whose owner will mend it. So the next try fetches them again. */
export async function doubtingOnFailure<Result>(
  fetch: Fetcher | undefined,
  work: (fetch: Fetcher | undefined) => Promise<Result>,
): Promise<Result> {
  if (!fetch?.doubt) return work(fetch);
  const urls = new Set<string>();
  try {
    return await work((url, init) => {
      urls.add(url);
      return fetch(url, init);
    });
  } catch (error) {
    for (const url of urls) fetch.doubt(url);
    throw error;
  }
}

interface SharedCache {
  get(key: string): unknown;
  set(key: string, value: object): void;
}

interface ContextResolver {
  readonly perOpCache: Map<string, unknown>;
}

export type ContextResolverClass = new (options: { sharedCache: SharedCache }) => ContextResolver;

const MAX_PROCESSED_CONTEXTS = 100;
/** The meaning of these depends on more than their text: on a remote document, or on the base. */
const DEPENDENT = /"@import":|"@vocab":"(?![a-z][a-z0-9+.-]*:)/i;

/** By their JSON. */
const processed = new LRUCache<string, object>({ max: MAX_PROCESSED_CONTEXTS });

/**
 * For one operation. jsonld.js would keep each processed context under its text for good, and it writes an importing
 * context into the entry of the imported one. So an operation shares nothing more once it meets a dependent context.
 */
export function contextResolver(Resolver: ContextResolverClass): ContextResolver {
  let isSharing = true;
  const resolver: ContextResolver = new Resolver({
    sharedCache: {
      get(key) {
        const value = isSharing ? processed.get(key) : undefined;
        if (value === undefined && isSharing && DEPENDENT.test(key)) {
          isSharing = false;
          resolver.perOpCache.clear();
        }
        return value;
      },
      set(key, value) {
        if (isSharing) processed.set(key, value);
      },
    },
  });
  return resolver;
}
