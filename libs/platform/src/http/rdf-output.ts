import { Inject, Injectable } from '@nestjs/common';
import { cachingContexts, localFirst, type Prefixes } from '#dataset';
import { RegistryMirror } from '#events';
import {
  allowListFetcher,
  CorollaryError,
  isAbsoluteIri,
  isJsonObject,
  parseJson,
  type Fetcher,
  type Json,
  type RdfFormat,
  type WriteOptions,
} from '#rdf';
import { CONFIG, fetchPolicy, type Config } from '../config/index.js';
import type { Exchange } from './exchange.js';

const CONTEXT_HEADER = 'JsonLdContext';

/** The context that a request asks for: a URL, or JSON. */
export function requestedContext(exchange: Exchange): Json | undefined {
  const header = exchange.header(CONTEXT_HEADER)?.trim();
  if (!header) return undefined;
  if (isAbsoluteIri(header)) return header;
  try {
    // Node reads a header as Latin-1.
    const context = parseJson(Buffer.from(header, 'latin1').toString());
    return isJsonObject(context) && '@context' in context ? context['@context'] : context;
  } catch (cause) {
    const message = `The header ${CONTEXT_HEADER} must be a context as JSON, or the URL of one.`;
    throw new CorollaryError('invalid', 'invalid-context', message, { cause });
  }
}

/** Gives responses the registry's prefixes and context. */
@Injectable()
export class RdfOutput {
  /** The registry's copy of a context, or else one from the allow-list. */
  readonly fetchContext: Fetcher;

  constructor(
    @Inject(CONFIG) config: Config,
    private readonly registry: RegistryMirror,
  ) {
    const remote = cachingContexts(allowListFetcher(fetchPolicy(config)), { maxBytes: config.maxTextSize });
    this.fetchContext = localFirst(registry, remote);
  }

  /** @param own What the data brings with it, which wins over the registry's. */
  async options(
    exchange: Exchange,
    format: RdfFormat,
    own: { prefixes?: Prefixes; context?: Json } = {},
  ): Promise<WriteOptions> {
    if (format === 'ntriples' || format === 'nquads') return { format };
    const registry = await this.registry.current();
    // Of two prefixes for one namespace, a writer takes the first.
    if (format !== 'jsonld')
      return { format, prefixes: { ...own.prefixes, ...registry.prefixes, ...own.prefixes } };
    exchange.vary(CONTEXT_HEADER);
    const context = requestedContext(exchange) ?? own.context;
    if (context !== undefined) return { format, context, fetch: this.fetchContext };
    const cited = localFirst({ document: (url) => Promise.resolve(registry.cited(url)) }, this.fetchContext);
    return { format, context: registry.context, fetch: cited };
  }
}
