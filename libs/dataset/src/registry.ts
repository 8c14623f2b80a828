/** The ontology registry as the other services use it: its prefixes, and its local copies of documents. */
import {
  CORE_PREFIXES,
  CorollaryError,
  decodeText,
  isJsonObject,
  parseJson,
  type Fetcher,
  type ReadLimits,
} from '#rdf';
import { LRUCache } from 'lru-cache';

export type Prefixes = Readonly<Record<string, string>>;

export interface LocalDocument {
  readonly mediaType: string;
  readonly text: string;
}

/** The methods see every change that was acknowledged before their call. */
export interface RegistryReader {
  /** As last heard. The object is replaced when a prefix changes. */
  readonly knownPrefixes: Prefixes;
  prefixes(): Promise<Prefixes>;
  document(url: string): Promise<LocalDocument | undefined>;
}

const CONTEXT_CACHE_MS = 300_000;
const MAX_CACHED_CONTEXTS = 32;
const MAX_CACHED_LENGTH = 4 * 1024 * 1024;

/** Parses a text that may use registered prefixes. Only one that does pays for a look at the registry. */
export async function withRegisteredPrefixes<T>(
  registry: RegistryReader,
  parse: (prefixes: Prefixes) => T,
): Promise<T> {
  const known = registry.knownPrefixes;
  const consulted = new Set<string | symbol>();
  // Every registry has the core prefixes, and nothing can change what they stand for.
  const note = (prefix: string | symbol): unknown =>
    Object.hasOwn(CORE_PREFIXES, prefix) || consulted.add(prefix);
  const watched = new Proxy(known, {
    get: (target, prefix): unknown => (note(prefix), Reflect.get(target, prefix)),
    getOwnPropertyDescriptor: (target, prefix) => (
      note(prefix),
      Reflect.getOwnPropertyDescriptor(target, prefix)
    ),
  });
  try {
    const parsed = parse(watched);
    if (consulted.size === 0 || (await registry.prefixes()) === known) return parsed;
  } catch (error) {
    if (consulted.size === 0) throw error;
  }
  return parse(await registry.prefixes());
}

/** The spelling under which a document is kept. */
export function documentKey(url: string): string {
  return (URL.canParse(url) ? new URL(url).href : url).split('#', 1)[0];
}

/** Answers a GET from the registry's copy where there is one. */
export function localFirst(registry: Pick<RegistryReader, 'document'>, remote: Fetcher): Fetcher {
  const fetch: Fetcher = async (url, init) => {
    const local = (init?.method ?? 'GET') === 'GET' ? await registry.document(url) : undefined;
    if (!local) return remote(url, init);
    return new Response(local.text, { headers: { 'content-type': `${local.mediaType}; charset=utf-8` } });
  };
  return Object.assign(fetch, { doubt: remote.doubt });
}

interface CachedContext {
  readonly text: string;
  /** After any redirects. */
  readonly url: string;
  readonly expires: number;
  isDoubted?: boolean;
}

/**
 * Keeps fetched JSON-LD contexts for a few minutes. An answer that is not a context is never kept. One that is
 * doubted is fetched again, but still serves while its server is down, since the fault may have been a document's.
 */
export function cachingContexts(remote: Fetcher, limits: Partial<ReadLimits>): Fetcher {
  const cache = new LRUCache<string, CachedContext>({ max: MAX_CACHED_CONTEXTS });
  const answer = ({ text, url }: CachedContext): Response =>
    Object.defineProperty(new Response(text), 'url', { value: url });
  const fetch: Fetcher = async (url, init) => {
    const cached = cache.get(url);
    const held = cached && cached.expires >= performance.now() ? cached : undefined;
    if (held && !held.isDoubted) return answer(held);
    const response = await remote(url, init).catch((error: unknown) =>
      held ? new Response(null, { status: 503 }) : adviseLocalCopy(error),
    );
    if (held && response.status >= 500) {
      await response.body?.cancel();
      return answer(held);
    }
    cache.delete(url);
    if (!response.ok) return response;
    const text = await decodeText(response.body ?? [], { limits });
    const entry = { text, url: response.url, expires: performance.now() + CONTEXT_CACHE_MS };
    if (text.length <= MAX_CACHED_LENGTH && isContext(text)) cache.set(url, entry);
    return answer(entry);
  };
  const doubt = (url: string): void => {
    const entry = cache.get(url);
    if (entry) entry.isDoubted = true;
  };
  return Object.assign(fetch, { doubt });
}

function adviseLocalCopy(cause: unknown): never {
  if (!(cause instanceof CorollaryError)) throw cause;
  const message = `${cause.message} A copy that is put at /$/documents?url=… needs no network.`;
  throw new CorollaryError(cause.kind, cause.code, message, { cause });
}

function isContext(text: string): boolean {
  try {
    const document = parseJson(text);
    return isJsonObject(document) && '@context' in document;
  } catch {
    return false;
  }
}

export function unregisteredOntology(prefix: string): CorollaryError {
  const message = `The setting "ontologies" names ${JSON.stringify(prefix)}, which is not registered. POST /$/ontologies registers it.`;
  return new CorollaryError('refused', 'unknown-ontology', message);
}
