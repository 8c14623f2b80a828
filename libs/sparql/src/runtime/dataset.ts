/** The graphs that a query reads: https://www.w3.org/TR/sparql11-query/#specifyingDataset */
import { INFERRED_GRAPH, NO_TERM, Scope, type GraphSelector, type TermId, type TermText } from '#rdf';
import type { DatasetDescription } from '../algebra.js';
import { namedTerm } from '../iris.js';
import type { Execution } from './execution.js';

export const ARQ_DEFAULT_GRAPHS: readonly TermText[] = [
  '<urn:x-arq:DefaultGraph>',
  '<urn:x-arq:DefaultGraphNode>',
];
export const ARQ_UNION_GRAPH = '<urn:x-arq:UnionGraph>';

/** The merge of some of the store's graphs. */
export type Graph = readonly GraphSelector[];

export interface DatasetOptions {
  /** Whether the default graph holds the deductions. True unless set. */
  readonly infer?: boolean;
  /** The protocol's dataset, which replaces `FROM` and `USING`. */
  readonly dataset?: DatasetDescription;
}

export function isGiven(description: DatasetDescription | undefined): description is DatasetDescription {
  return description !== undefined && description.defaultGraphs.length + description.namedGraphs.length > 0;
}

export class Dataset {
  readonly defaultGraph: Graph;
  /** The named graphs that were listed, or nothing for all those of the store. */
  readonly listed: readonly TermId[] | undefined;
  private readonly listedSet: ReadonlySet<TermId> | undefined;

  /** @param withGraph The default graph where no dataset is described. */
  constructor(
    private readonly execution: Execution,
    options: DatasetOptions,
    written?: DatasetDescription,
    withGraph?: TermText,
  ) {
    const description = isGiven(options.dataset) ? options.dataset : written;
    const whole = options.infer === false ? Scope.Asserted : Scope.Entailed;
    const selectors = (names: readonly TermText[]): GraphSelector[] =>
      [...new Set(names)].flatMap((name) => {
        if (ARQ_DEFAULT_GRAPHS.includes(name)) return [whole];
        return name === ARQ_UNION_GRAPH ? [Scope.NamedUnion] : this.stored(name);
      });
    if (!description) {
      this.defaultGraph = withGraph === undefined ? [whole] : selectors([withGraph]);
      return;
    }
    this.defaultGraph = selectors(description.defaultGraphs.map(namedTerm));
    const named = selectors(description.namedGraphs.map(namedTerm));
    if (named.includes(Scope.NamedUnion)) return;
    this.listed = named.filter((graph) => graph !== whole);
    this.listedSet = new Set(this.listed);
  }

  /** What `GRAPH <name>` reads, or nothing if there is no such graph. */
  named(name: TermText): Graph | undefined {
    if (ARQ_DEFAULT_GRAPHS.includes(name)) return this.defaultGraph;
    if (name === ARQ_UNION_GRAPH) return this.listed ?? [Scope.NamedUnion];
    const graph = this.stored(name);
    return graph.length > 0 && (this.listedSet?.has(graph[0]) ?? true) ? graph : undefined;
  }

  /** Whether `GRAPH ?g` ranges over this term. */
  lists(id: TermId): boolean {
    return this.listedSet?.has(id) ?? (id > INFERRED_GRAPH && this.execution.view.hasGraph(id));
  }

  names(): Iterable<TermId> {
    return this.listed ?? this.execution.view.namedGraphs();
  }

  /** The graph of deductions exists even when it is empty. */
  private stored(name: TermText): TermId[] {
    const id = this.execution.terms.idOf(name);
    return id === INFERRED_GRAPH || (id > NO_TERM && this.execution.view.hasGraph(id)) ? [id] : [];
  }
}
