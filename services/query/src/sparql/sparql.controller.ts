import { All, Controller, Inject, type OnModuleInit } from '@nestjs/common';
import { RegistryMirror } from '#events';
import {
  CONFIG,
  Exchange,
  fetchPolicy,
  Http,
  methodNotAllowed,
  RdfOutput,
  Requires,
  single,
  type Config,
  type Payload,
} from '#platform';
import { allowListFetcher, CorollaryError, writeRdf, type DatasetView, type Fetcher } from '#rdf';
import { executeQuery, parseQuery, writeResults, type QueryResult } from '#sparql';
import { GRAPH_FORMATS, graphRepresentation, tableRepresentation } from '../negotiation.js';
import { Replicas } from '../replicas/replicas.js';
import { sendFromSnapshot } from '../replicas/snapshot-response.js';
import { QueryMetrics } from './query-metrics.js';
import { QueryRequest } from './query-request.js';
import { DESCRIPTION_PREFIXES, serviceDescription } from './service-description.js';

/** https://www.w3.org/TR/sparql11-protocol/#query-operation */
@Controller(':dataset')
export class SparqlController implements OnModuleInit {
  private readonly fetch: Fetcher;

  constructor(
    @Inject(CONFIG) private readonly config: Config,
    private readonly replicas: Replicas,
    private readonly metrics: QueryMetrics,
    private readonly registry: RegistryMirror,
    private readonly output: RdfOutput,
  ) {
    this.fetch = allowListFetcher(fetchPolicy(config));
  }

  /** The parser is built on first use, which would hold up the first query and all those beside it. */
  onModuleInit(): void {
    parseQuery('SELECT * { ?s ?p ?o FILTER(?o > 0) }');
  }

  @All(['sparql', 'query'])
  @Requires('read')
  async query(@Http() exchange: Exchange): Promise<Payload> {
    if (!exchange.isRead && exchange.method !== 'POST' && exchange.method !== 'QUERY') {
      throw methodNotAllowed(exchange, 'GET, HEAD, POST');
    }
    if (exchange.isRead && exchange.search === '') return this.describe(exchange);
    const request = await QueryRequest.of(exchange, this.config);
    const { parameters } = request;
    this.limitTime(exchange, single(parameters, 'timeout'));

    const { state } = await this.replicas.read(exchange);
    this.metrics.timeQuery(exchange);
    const query = await request.parse(this.registry, state.definition);
    const options = {
      ...request.graphs,
      signal: exchange.signal,
      memoryLimit: this.config.queryMemory,
      fetch: this.fetch,
    };
    const run = (view: DatasetView): QueryResult => executeQuery(query, view, options);

    if (query.form === 'select' || query.form === 'ask') {
      const { format, contentType } = tableRepresentation(exchange, parameters);
      return sendFromSnapshot(exchange, state, contentType, (view) =>
        writeResults(run(view) as Exclude<QueryResult, { form: 'graph' }>, format),
      );
    }
    const { format, contentType } = graphRepresentation(exchange, parameters, GRAPH_FORMATS, 'turtle');
    const writing = await this.output.options(exchange, format, { prefixes: query.prefixes });
    return sendFromSnapshot(exchange, state, contentType, (view) => {
      const { quads } = run(view) as Extract<QueryResult, { form: 'graph' }>;
      return writeRdf(quads, writing);
    });
  }

  private async describe(exchange: Exchange): Promise<Payload> {
    const { state } = await this.replicas.read(exchange);
    const name = exchange.datasetName;
    const endpoint = exchange.path.includes('/query', name.length + 1) ? 'query' : 'sparql';
    const quads = serviceDescription(`${exchange.serverUrl}/${name}/${endpoint}`, state.definition.settings);
    const { format, contentType } = graphRepresentation(exchange, exchange.query, GRAPH_FORMATS, 'turtle');
    return exchange.send(contentType, writeRdf([quads], { format, prefixes: DESCRIPTION_PREFIXES }));
  }

  /** Fuseki also takes "first,total", and ignores a value that it can't read. */
  private limitTime(exchange: Exchange, timeout: string | undefined): void {
    const asked = Number(timeout?.split(',').at(-1));
    if (timeout && Number.isNaN(asked)) {
      const detail = 'The parameter "timeout" is no number, and was ignored. Give it in seconds.';
      exchange.warn([{ code: 'ignored-option', detail }]);
    }
    const seconds = asked > 0 ? Math.min(asked, this.config.queryTimeout) : this.config.queryTimeout;
    const advice = seconds < this.config.queryTimeout ? 'the parameter "timeout"' : 'COROLLARY_QUERY_TIMEOUT';
    exchange.abortAfter(
      seconds,
      () =>
        new CorollaryError(
          'unavailable',
          'query-timeout',
          `The query was stopped after ${seconds} s. Narrow it, or raise ${advice}.`,
        ),
    );
  }
}
