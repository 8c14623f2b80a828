import { baseIriOf, withRegisteredPrefixes, type Definition, type RegistryReader } from '#dataset';
import { inSpan } from '#events';
import { flag, sparqlText, type Config, type Exchange } from '#platform';
import { parseQuery, type Query, type QueryOptions } from '#sparql';

/** A query as the SPARQL Protocol sends it. */
export class QueryRequest {
  private constructor(
    readonly parameters: URLSearchParams,
    private readonly text: string,
    private readonly maxNesting: number,
  ) {}

  static async of(exchange: Exchange, { maxNesting }: Config): Promise<QueryRequest> {
    await exchange.limitQuerySize();
    return new QueryRequest(await exchange.parameters(), await sparqlText(exchange, 'query'), maxNesting);
  }

  /** What it is to read. */
  get graphs(): Pick<QueryOptions, 'infer' | 'dataset'> {
    const defaultGraphs = this.parameters.getAll('default-graph-uri').filter(Boolean);
    const namedGraphs = this.parameters.getAll('named-graph-uri').filter(Boolean);
    return {
      infer: flag(this.parameters, 'infer', true),
      dataset: defaultGraphs.length + namedGraphs.length > 0 ? { defaultGraphs, namedGraphs } : undefined,
    };
  }

  parse(registry: RegistryReader, { settings, functions }: Definition): Promise<Query> {
    return inSpan('plan', () =>
      withRegisteredPrefixes(registry, (prefixes) =>
        parseQuery(this.text, {
          base: baseIriOf(settings),
          prefixes,
          functions,
          maxNesting: this.maxNesting,
        }),
      ),
    );
  }
}
