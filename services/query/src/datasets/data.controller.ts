import { Controller, Get } from '@nestjs/common';
import { backupHeader, backupRecordLine, isRecordVersion, unknownGraph } from '#dataset';
import { Bus, Catalog } from '#events';
import { Exchange, flag, Http, RdfOutput, single, targetGraph, type Payload } from '#platform';
import {
  DEFAULT_GRAPH,
  inBatches,
  INFERRED_GRAPH,
  INFERRED_GRAPH_IRI,
  iriTerm,
  RDF_FORMATS,
  Scope,
  writeRdf,
  type DatasetView,
  type GraphSelector,
  type TextQuad,
} from '#rdf';
import { withDeductions } from '#records';
import { RecordHistory } from '#records/server';
import { DATASET_FORMATS, GRAPH_FORMATS, graphRepresentation, OUTPUT_PARAMETERS } from '../negotiation.js';
import { Replicas } from '../replicas/replicas.js';
import { sendFromSnapshot } from '../replicas/snapshot-response.js';

const INFERRED = iriTerm(INFERRED_GRAPH_IRI);

function* quadsOf(
  view: DatasetView,
  selectors: readonly GraphSelector[],
  inferredAs = '',
): Generator<TextQuad> {
  for (const selector of selectors) {
    for (const quad of view.quads(selector))
      yield selector === INFERRED_GRAPH ? [quad[0], quad[1], quad[2], inferredAs] : quad;
  }
}

/** The reading half of https://www.w3.org/TR/sparql11-http-rdf-update/ */
@Controller(':dataset')
export class DataController {
  constructor(
    private readonly replicas: Replicas,
    private readonly output: RdfOutput,
    private readonly bus: Bus,
    private readonly catalog: Catalog,
  ) {}

  @Get(['data', 'data/*', 'get'])
  async data(@Http() exchange: Exchange): Promise<Payload> {
    const graph = targetGraph(exchange, ['infer', ...OUTPUT_PARAMETERS]);
    const deductions = flag(exchange.query, 'infer', false) ? [INFERRED_GRAPH] : [];
    const { state } = await this.replicas.read(exchange);
    const committed = state.store.snapshot();
    const hasNamedGraphs = graph === undefined && committed.hasGraph(Scope.EachNamed);
    const named = graph === undefined ? undefined : committed.dictionary.lookup(iriTerm(graph));
    const exists = named === INFERRED_GRAPH || (named !== undefined && committed.hasGraph(named));
    committed.release();

    let selectors: GraphSelector[];
    if (graph === undefined) selectors = [DEFAULT_GRAPH, Scope.EachNamed, ...deductions];
    else if (graph === 'default') selectors = [DEFAULT_GRAPH, ...deductions];
    else if (graph === 'union') selectors = [Scope.NamedUnion];
    else if (named !== undefined && exists) selectors = [named];
    else throw unknownGraph(graph);

    const { format, contentType } =
      graph === undefined
        ? graphRepresentation(
            exchange,
            exchange.query,
            [...DATASET_FORMATS, ...(hasNamedGraphs ? [] : GRAPH_FORMATS)],
            'nquads',
          )
        : graphRepresentation(exchange, exchange.query, GRAPH_FORMATS, 'rdfxml');
    const inferredAs = graph === undefined && RDF_FORMATS[format].holdsGraphs ? INFERRED : '';
    const { output } = this;
    return sendFromSnapshot(exchange, state, contentType, async function* (view) {
      if (exchange.method === 'HEAD') return;
      yield* writeRdf(
        inBatches(quadsOf(view, selectors, inferredAs)),
        await output.options(exchange, format),
      );
    });
  }

  @Get('backup')
  async backup(@Http() exchange: Exchange): Promise<Payload> {
    const { dataset, state } = await this.replicas.read(exchange);
    const { revision, recordsFrom = revision + 1 } = state.position;
    const header = backupHeader(state.definition, revision);
    const history = new RecordHistory(this.bus, this.catalog, dataset);
    return sendFromSnapshot(exchange, state, RDF_FORMATS.nquads.mediaType, async function* (view) {
      yield header;
      for await (const { event } of history.read(recordsFrom - 1, revision))
        if (isRecordVersion(event)) yield backupRecordLine(event);
      yield* writeRdf(inBatches(quadsOf(view, [DEFAULT_GRAPH, Scope.EachNamed])), { format: 'nquads' });
    });
  }

  /** A record's graph with what was deduced about it. Only ingest calls this, which serves records. */
  @Get('-deductions-')
  async recordDeductions(@Http() exchange: Exchange): Promise<Payload> {
    const iri = single(exchange.query, 'record') ?? '';
    const { state } = await this.replicas.read(exchange);
    return sendFromSnapshot(exchange, state, RDF_FORMATS.ntriples.mediaType, (view) =>
      writeRdf(inBatches(withDeductions(view, iri)), { format: 'ntriples' }),
    );
  }
}
