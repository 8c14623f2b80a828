import type { NamedNode, Quad, Source, Stream, Term } from '@rdfjs/types';
import { isomorphic } from 'rdf-isomorphic';
import { Readable } from 'readable-stream';
import { eachQuad, type ChangeSource, type Quads } from './change.js';
import type { Endpoint } from './endpoint.js';
import type { CallOptions, WriteOptions } from './options.js';
import type { Results } from './results/results.js';
import { sparql, type Sparql } from './sparql.js';
import { checkedLine, inGraph, isTerm, variable, type Value } from './terms.js';

/** A place in a triple pattern. Nothing, or a variable, matches any term. */
export type Pattern = Value | null | undefined;

export interface ViewOptions {
  /** Whether reads see deductions. */
  readonly infer?: boolean;
}

const isWildcard = (place: Pattern): place is null | undefined =>
  place === null || place === undefined || (isTerm(place) && place.termType === 'Variable');

export function withinGraph(graph: NamedNode | undefined, pattern: Sparql): Sparql {
  return graph ? sparql`GRAPH ${graph} { ${pattern} }` : pattern;
}

/** The triples of one graph on the server. Each call is one request, and each write one transaction. */
export class Graph<Written> implements Source, AsyncIterable<Quad> {
  /** @internal */
  constructor(
    private readonly connection: Endpoint<Written> & {
      write(change: ChangeSource, options?: WriteOptions): Promise<Written>;
    },
    /** Nothing for the default graph. */
    readonly name: NamedNode | undefined,
    private readonly view: ViewOptions,
  ) {}

  async add(triples: Quads, options?: WriteOptions): Promise<Written> {
    return this.connection.write({ add: this.here(triples) }, options);
  }

  async delete(triples: Quads, options?: WriteOptions): Promise<Written> {
    return this.connection.write({ delete: this.here(triples) }, options);
  }

  /** Deletes the asserted triples that match. */
  async deleteMatches(
    subject?: Pattern,
    predicate?: Pattern,
    object?: Pattern,
    options?: WriteOptions,
  ): Promise<Written> {
    const { triple, where } = this.pattern(subject, predicate, object);
    const update = sparql`DELETE { ${withinGraph(this.name, triple)} } WHERE { ${where} }`;
    return this.connection.update(update, { ...options, infer: false });
  }

  clear(options?: WriteOptions): Promise<Written> {
    return this.connection.update(
      this.name ? sparql`CLEAR SILENT GRAPH ${this.name}` : 'CLEAR DEFAULT',
      options,
    );
  }

  find(subject?: Pattern, predicate?: Pattern, object?: Pattern, options?: CallOptions): Results<Quad> {
    const { triple, where } = this.pattern(subject, predicate, object);
    return this.connection.construct(sparql`CONSTRUCT { ${triple} } WHERE { ${where} }`, {
      ...this.view,
      ...options,
    });
  }

  async contains(
    subject?: Pattern,
    predicate?: Pattern,
    object?: Pattern,
    options?: CallOptions,
  ): Promise<boolean> {
    const { where } = this.pattern(subject, predicate, object);
    return this.connection.ask(sparql`ASK { ${where} }`, { ...this.view, ...options });
  }

  size(options?: CallOptions): Promise<number> {
    return this.count(this.pattern().where, options);
  }

  async isEmpty(options?: CallOptions): Promise<boolean> {
    return !(await this.contains(null, null, null, options));
  }

  /** Whether the two have the same triples, but for the labels of blank nodes. Reads both into memory. */
  async isIsomorphicWith(
    other: Iterable<Quad> | AsyncIterable<Quad>,
    options?: CallOptions,
  ): Promise<boolean> {
    const theirs = new Map<string, Quad>();
    for await (const quad of other) theirs.set(checkedLine(inGraph(quad)), inGraph(quad));
    return isomorphic(await this.find(null, null, null, options), [...theirs.values()]);
  }

  /** As an RDF/JS source, whose default graph holds the triples. */
  match(subject?: Term | null, predicate?: Term | null, object?: Term | null, graph?: Term | null): Stream {
    const triples = isDefault(graph) ? this.find(subject, predicate, object) : [];
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Browsers have no EventEmitter of Node's.
    return Readable.from(
      (async function* (): AsyncGenerator<Quad> {
        yield* triples;
      })(),
    );
  }

  /** Query engines order their joins by this. */
  async countQuads(
    subject?: Term | null,
    predicate?: Term | null,
    object?: Term | null,
    graph?: Term | null,
  ): Promise<number> {
    return isDefault(graph) ? this.count(this.pattern(subject, predicate, object).where) : 0;
  }

  [Symbol.asyncIterator](): AsyncIterator<Quad> {
    return this.find()[Symbol.asyncIterator]();
  }

  private async count(where: Sparql, options?: CallOptions): Promise<number> {
    const query = sparql`SELECT (COUNT(*) AS ?count) { ${where} }`;
    const [{ count }] = await this.connection.select(query, { ...this.view, ...options });
    return Number(count?.value);
  }

  private here(triples: Quads): Quad[] {
    return Array.from(eachQuad(triples), (triple) => inGraph(triple, this.name));
  }

  private pattern(
    subject?: Pattern,
    predicate?: Pattern,
    object?: Pattern,
  ): { triple: Sparql; where: Sparql } {
    const isPossible = isWildcard(predicate) || (isTerm(predicate) && predicate.termType === 'NamedNode');
    const places = Object.entries({ s: subject, p: isPossible ? predicate : null, o: object });
    const triple = sparql`${places.map(([name, place]) => (isWildcard(place) ? variable(name) : place))}`;
    return { triple, where: isPossible ? withinGraph(this.name, triple) : sparql`FILTER(false)` };
  }
}

function isDefault(graph: Term | null | undefined): boolean {
  return !graph || graph.termType === 'Variable' || graph.termType === 'DefaultGraph';
}
