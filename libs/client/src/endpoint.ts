import { RDF_FORMATS, type Warning } from '#rdf/portable';
import type { NamedNode, Quad } from '@rdfjs/types';
import { ValueError } from './errors.js';
import { unexpectedResponse, type Download } from './http/download.js';
import { queryString, Transport, withoutUserInfo, type HttpRequest, type Query } from './http/transport.js';
import { Upload, type ContentSource } from './http/upload.js';
import {
  CALL,
  checkOptions,
  emitWarnings,
  SAFEGUARDS,
  SPARQL,
  SPARQL_SCOPE,
  warnOfOptions,
  WRITE,
} from './option-checks.js';
import type {
  ConnectOptions,
  FetchOptions,
  GraphName,
  LoadOptions,
  QueryOptions,
  UpdateOptions,
  WriteOptions,
} from './options.js';
import { DATASET_TYPES, GRAPH_TYPES, readQuads } from './results/quads.js';
import { Results } from './results/results.js';
import { readRows, RESULTS_MEDIA_TYPE, type JsonResults, type Row, type RowsHead } from './results/rows.js';
import { sparqlText, type SparqlSource } from './sparql.js';
import { checkText, iriOption } from './terms.js';

export interface EndpointUrls {
  readonly query?: string | URL;
  readonly update?: string | URL;
  /** For the Graph Store Protocol. */
  readonly data?: string | URL;
}

/** @param warnings Of the call itself, to join those of the server. */
export type Writer<Written> = (
  request: HttpRequest,
  options: WriteOptions,
  warnings: readonly Warning[],
) => Promise<Written>;

/** @param own The options that the call takes besides those of every write. */
export function checkWrite(
  options: WriteOptions,
  own: readonly string[] = [],
  decisive: readonly string[] = [],
): Warning[] {
  return checkOptions(options, {
    known: [...new Set([...WRITE, ...own])],
    decisive: [...SAFEGUARDS, 'idempotencyKey', ...decisive],
  });
}

/** What every server and proxy takes. A longer query is posted. */
const MAX_GET_LENGTH = 2000;

const LOAD_OPTIONS = ['graph', 'mediaType', 'replace', 'base', 'skipInvalid', 'onProgress'];

const iris = (graphs: readonly (string | NamedNode)[] = []): string[] => graphs.map(iriOption);

function form(fields: Query): Upload {
  return new Upload(queryString(fields), { mediaType: 'application/x-www-form-urlencoded' });
}

function graphQuery(graph: GraphName | undefined): Query {
  if (graph === undefined) return {};
  return graph === 'default' ? { default: '' } : { graph: graph === 'union' ? graph : iriOption(graph) };
}

export function queryFields(query: SparqlSource, options: QueryOptions): Query {
  return {
    query: checkText(sparqlText(query, options.parameters)),
    'default-graph-uri': iris(options.defaultGraphs),
    'named-graph-uri': iris(options.namedGraphs),
    infer: options.infer,
    timeout: options.timeout,
  };
}

export function queryRequest(url: string, fields: Query): HttpRequest {
  if (url.length + queryString(fields).length < MAX_GET_LENGTH) return { url, query: fields };
  return { method: 'POST', url, body: form(fields), isIdempotent: true };
}

/** The SPARQL Protocol and the Graph Store Protocol, which any server speaks. */
export class Endpoint<Written = void> {
  /** @internal */
  protected readonly transport: Transport;
  /** @internal */
  protected readonly writer: Writer<Written>;

  /** @internal */
  constructor(
    transport: Transport,
    private readonly urls: EndpointUrls,
    writer: Writer<Written>,
  ) {
    this.transport = transport;
    this.writer = writer;
  }

  select<Variable extends string = string>(
    query: SparqlSource,
    options: QueryOptions = {},
  ): Results<Row<Variable>, RowsHead> {
    return new Results(async () =>
      readRows(await this.query(query, { ...options, accept: RESULTS_MEDIA_TYPE })),
    );
  }

  async ask(query: SparqlSource, options: QueryOptions = {}): Promise<boolean> {
    return readBoolean(await this.query(query, { ...options, accept: RESULTS_MEDIA_TYPE }));
  }

  /** For `DESCRIBE` too. */
  construct(query: SparqlSource, options: QueryOptions = {}): Results<Quad> {
    return new Results(async () => readQuads(await this.query(query, { ...options, accept: GRAPH_TYPES })));
  }

  /** Any query's result, as the server writes it. */
  async query(
    query: SparqlSource,
    options: QueryOptions & { readonly accept?: string } = {},
  ): Promise<Download> {
    warnOfOptions(options, [...SPARQL, 'timeout', 'accept']);
    const { accept, signal } = options;
    const request = queryRequest(this.urlOf('query'), queryFields(query, options));
    return this.transport.send({ ...request, headers: { accept }, signal });
  }

  async update(update: SparqlSource, options: UpdateOptions = {}): Promise<Written> {
    const warnings = checkWrite(options, [...SPARQL, 'base'], SPARQL_SCOPE);
    const body = form({
      update: checkText(sparqlText(update, options.parameters)),
      'using-graph-uri': iris(options.defaultGraphs),
      'using-named-graph-uri': iris(options.namedGraphs),
      infer: options.infer,
      base: options.base,
    });
    return this.writer({ method: 'POST', url: this.urlOf('update'), body }, options, warnings);
  }

  /** Adds a document. Its blank nodes are new ones. */
  async load(content: ContentSource, options: LoadOptions = {}): Promise<Written> {
    const warnings = checkWrite(options, LOAD_OPTIONS, ['graph', 'replace']);
    const { graph, replace, base, skipInvalid, mediaType, onProgress } = options;
    const defaultMediaType = RDF_FORMATS.turtle.mediaType;
    const body = new Upload(content, {
      mediaType,
      defaultMediaType,
      onProgress,
      isOneGraph: graph !== undefined,
    });
    const query = { ...graphQuery(graph), base, skipInvalid };
    return this.writer(
      { method: replace ? 'PUT' : 'POST', url: this.urlOf('data'), query, body },
      options,
      warnings,
    );
  }

  /** The quads of the dataset, or the triples of one graph. */
  fetch(options: FetchOptions = {}): Results<Quad> {
    const accept = options.graph === undefined ? DATASET_TYPES : GRAPH_TYPES;
    return new Results(async () => readQuads(await this.download({ ...options, accept })));
  }

  /** The same as `fetch`, as the server writes it. */
  async download(options: FetchOptions & { readonly accept?: string } = {}): Promise<Download> {
    warnOfOptions(options, [...CALL, 'graph', 'infer', 'accept']);
    const { graph, infer, accept, signal } = options;
    const query = { ...graphQuery(graph), infer };
    return this.transport.send({ url: this.urlOf('data'), query, headers: { accept }, signal });
  }

  async deleteGraph(graph: GraphName, options: WriteOptions = {}): Promise<Written> {
    return this.writer(
      { method: 'DELETE', url: this.urlOf('data'), query: graphQuery(graph) },
      options,
      checkWrite(options),
    );
  }

  private urlOf(service: keyof EndpointUrls): string {
    const url = this.urls[service];
    if (url !== undefined) return withoutUserInfo(url);
    throw new ValueError(
      'missing-url',
      `This endpoint has no URL for "${service}". Give connectEndpoint one.`,
    );
  }
}

async function readBoolean(download: Download): Promise<boolean> {
  const { boolean } = (await download.json()) as JsonResults;
  if (typeof boolean !== 'boolean') throw unexpectedResponse('an ASK result');
  return boolean;
}

/** Connects to any SPARQL server. One URL serves for queries, updates and graphs alike. */
export function connectEndpoint(urls: string | URL | EndpointUrls, options: ConnectOptions = {}): Endpoint {
  const all =
    typeof urls === 'string' || urls instanceof URL ? { query: urls, update: urls, data: urls } : urls;
  warnOfOptions(all, ['query', 'update', 'data']);
  const transport = Transport.to(all.query ?? all.update ?? all.data ?? '', options);
  // Such a server knows no idempotency keys, so only a PUT is repeated. Nor would it heed a condition.
  return new Endpoint(transport, all, async (request, { signal, ifRevision, idempotencyKey }, warnings) => {
    emitWarnings(warnings);
    if (ifRevision !== undefined || idempotencyKey !== undefined)
      throw new ValueError(
        'needs-corollary',
        'Only a connection to Corollary takes ifRevision and idempotencyKey.',
      );
    await (await transport.send({ ...request, signal, isIdempotent: request.method === 'PUT' })).cancel();
  });
}
