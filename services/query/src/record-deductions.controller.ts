import { Controller, Get, Param } from '@nestjs/common';
import { Exchange, Http, single, type Payload } from '#platform';
import { inBatches, RDF_FORMATS, writeRdf } from '#rdf';
import { withDeductions } from '#records';
import { Replicas } from './replicas.js';
import { sendFromSnapshot } from './snapshot-response.js';

/** For ingest, which serves records. It forwards no client's request here. */
@Controller(':dataset')
export class RecordDeductionsController {
  constructor(private readonly replicas: Replicas) {}

  @Get('-deductions-')
  async read(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<Payload> {
    const iri = single(exchange.query, 'record') ?? '';
    const { state } = await this.replicas.read(exchange, name);
    return sendFromSnapshot(exchange, state, RDF_FORMATS.ntriples.mediaType, (view) =>
      writeRdf(inBatches(withDeductions(view, iri)), { format: 'ntriples' }),
    );
  }
}
