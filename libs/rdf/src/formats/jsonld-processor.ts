/** The parts of jsonld.js that we use, with our way of fetching and our errors. Loaded when first needed. */
import { createRequire } from 'node:module';
import { CorollaryError } from '../errors.js';
import type { Fetcher } from '../fetcher.js';
import { contextResolver, doubtingOnFailure, type ContextResolverClass } from './jsonld-caches.js';
import { disguiseScopedNests } from './jsonld-nests.js';
import { shareDefinitions, type CopyableContext } from './jsonld-sharing.js';
import type { ReadLimits } from './limits.js';
import { excerpt } from './read/syntax-errors.js';
import { decodeText } from './text/decode.js';
import { isJsonObject, parseJson, type Json, type JsonObject } from './text/json.js';

export interface JsonLdOptions {
  readonly base?: string;
  /** Gets remote contexts. */
  readonly fetch?: Fetcher;
  readonly limits?: Partial<ReadLimits>;
}

/** What the library tells of something that it drops or doubts. */
export interface JsonLdEvent {
  readonly code: string;
  readonly details: {
    readonly property?: string;
    readonly expandedProperty?: string | null;
    readonly value?: Json;
  };
}

interface RemoteDocument {
  readonly documentUrl: string;
  readonly document: Json;
}

interface JsonLdError extends Error {
  readonly details?: { readonly code?: string; readonly term?: string; readonly cause?: unknown };
}

/** A term of an active context. */
export interface TermMapping extends Partial<Record<`@${string}`, Json>> {
  readonly '@id'?: string | null;
  readonly '@container'?: string[];
  readonly reverse: boolean;
  readonly protected?: boolean;
  readonly _prefix?: boolean;
}

interface ActiveContext extends CopyableContext, Partial<Record<`@${string}`, string>> {
  readonly mappings: Map<string, TermMapping>;
}

/** The library's published types are those of a much older version. */
interface Library {
  expand(document: Json, options: object): Promise<JsonObject[]>;
  compact(expanded: Json, context: Json, options: object): Promise<JsonObject>;
  processContext(active: ActiveContext | null, context: Json, options: object): Promise<ActiveContext>;
}

let Resolver: ContextResolverClass | undefined;

async function run<Result>(
  options: JsonLdOptions,
  operation: (library: Library, settings: object) => Promise<Result>,
  prepare?: (document: Json) => void,
): Promise<Result> {
  const library = (await import('jsonld')).default as unknown as Library;
  shareDefinitions(await library.processContext(null, null, {}));
  Resolver ??= createRequire(import.meta.url)('jsonld/lib/ContextResolver.js') as ContextResolverClass;
  // The library does not always keep the cause of a failure to load.
  let loadFailure: unknown;
  const documentLoader = async (url: string): Promise<RemoteDocument> => {
    const loaded = await loadDocument(url, options).catch((error: unknown) => {
      loadFailure = error;
      throw error;
    });
    prepare?.(loaded.document);
    return loaded;
  };
  try {
    const settings = { base: options.base ?? '', documentLoader, contextResolver: contextResolver(Resolver) };
    return await operation(library, settings);
  } catch (error) {
    throw loadFailure instanceof CorollaryError ? loadFailure : explain(error as JsonLdError);
  }
}

/** Takes the document over. Each node of the result still has to go through `foldNests`. */
export function expandJsonLd(
  document: JsonObject | Json[],
  options: JsonLdOptions,
  onEvent?: (event: JsonLdEvent) => void,
): Promise<JsonObject[]> {
  disguiseScopedNests(document);
  const eventHandler = onEvent && (({ event }: { event: JsonLdEvent }): void => onEvent(event));
  return run(
    options,
    (library, settings) => library.expand(document, { ...settings, eventHandler }),
    disguiseScopedNests,
  );
}

/** @param asGraph Puts even a single node in a `@graph` array. */
export function compactJsonLd(
  expanded: JsonObject[],
  context: Json,
  options: JsonLdOptions,
  asGraph = false,
): Promise<JsonObject> {
  return doubtingOnFailure(options.fetch, (fetch) =>
    run({ ...options, fetch }, (library, settings) =>
      library.compact(expanded, context, { ...settings, skipExpansion: true, graph: asGraph }),
    ),
  );
}

export function processJsonLdContext(context: Json, options: JsonLdOptions): Promise<ActiveContext> {
  return doubtingOnFailure(options.fetch, (fetch) =>
    run({ ...options, fetch }, async (library, settings) =>
      library.processContext(await library.processContext(null, null, settings), context, settings),
    ),
  );
}

async function loadDocument(url: string, { fetch, limits }: JsonLdOptions): Promise<RemoteDocument> {
  if (!fetch) {
    throw new CorollaryError(
      'forbidden',
      'fetch-not-allowed',
      `The JSON-LD context ${excerpt(url, 200)} is remote, and nothing is fetched here. Put the context in the document.`,
    );
  }
  const unusable = (reason: string, cause?: unknown): CorollaryError =>
    new CorollaryError(
      'invalid',
      'context-not-loaded',
      `The JSON-LD context ${excerpt(url, 200)} could not be loaded (${reason}). Check the URL, or put the context in the document.`,
      { cause },
    );
  const response = await fetch(url, {
    headers: { accept: 'application/ld+json, application/json;q=0.9' },
  }).catch((error: unknown) => {
    throw error instanceof CorollaryError ? error : unusable((error as Error).message, error);
  });
  if (!response.ok) {
    await response.body?.cancel();
    throw unusable(`status ${response.status}`);
  }
  try {
    const document = parseJson(await decodeText(response.body ?? [], { limits }), limits);
    if (!isJsonObject(document) || !('@context' in document)) throw new Error('it has no @context');
    return { documentUrl: response.url || url, document };
  } catch (error) {
    throw unusable((error as Error).message, error);
  }
}

function explain(cause: JsonLdError): CorollaryError {
  const { code, term } = cause.details ?? {};
  const reason = excerpt(cause.message.replace(/^Invalid JSON-LD syntax; |\.$/g, ''), 300);
  const where = term === undefined ? '' : `, in the term "${excerpt(term)}"`;
  return new CorollaryError(
    'invalid',
    'bad-jsonld',
    `This is not valid JSON-LD (${code ?? 'malformed document'}${where}): ${reason}.`,
    { cause },
  );
}
