import { All, Controller } from '@nestjs/common';
import { Exchange, Http, Requires } from '#platform';
import { RDF_PATCH_MEDIA_TYPE } from '#rdf';
import { OPERATION_OF_ENDPOINT, OPERATIONS, type Operation } from './endpoints.js';
import { Operations } from './operations.js';

const OPERATION_OF_MEDIA_TYPE = new Map<string, Operation>([
  ['application/sparql-query', 'query'],
  ['application/sparql-update', 'update'],
  [RDF_PATCH_MEDIA_TYPE, 'patch'],
]);

/** A dataset's endpoints, as Fuseki has them. Each operation checks the role that it needs. */
@Controller(':dataset')
@Requires('read')
export class ProtocolController {
  constructor(private readonly operations: Operations) {}

  @All([...Object.keys(OPERATION_OF_ENDPOINT), 'data/*'])
  named(@Http() exchange: Exchange): unknown {
    const endpoint = decodeURIComponent(exchange.path.split('/')[2]);
    if (exchange.method === 'OPTIONS') return allow(exchange, OPERATION_OF_ENDPOINT[endpoint]);
    return this.operations.run(OPERATION_OF_ENDPOINT[endpoint], exchange, endpoint);
  }

  @All()
  async bare(@Http() exchange: Exchange): Promise<unknown> {
    if (exchange.method === 'OPTIONS') return allow(exchange);
    return this.operations.run(await operationOf(exchange), exchange, '');
  }
}

async function operationOf(exchange: Exchange): Promise<Operation> {
  const parameters = await exchange.parameters();
  if (parameters.has('query')) return 'query';
  if (parameters.has('update') || parameters.has('request')) return 'update';
  return (exchange.isRead ? undefined : OPERATION_OF_MEDIA_TYPE.get(exchange.mediaType)) ?? 'gsp-rw';
}

function allow(exchange: Exchange, operation?: Operation): string {
  const methods = operation ? OPERATIONS[operation].methods : 'GET, HEAD, POST, PUT, PATCH, DELETE';
  exchange.setHeader('Allow', `${methods}, OPTIONS`);
  return '';
}
