import { Exchange, Http, Requires } from '#platform';
import { RDF_PATCH_MEDIA_TYPE } from '#rdf';
import { All, Controller, Param } from '@nestjs/common';
import { Operations } from './operations.js';
import type { Operation } from './statistics.js';

const OPERATION_OF_ENDPOINT: Record<string, Operation> = {
  query: 'query',
  sparql: 'query',
  update: 'update',
  data: 'gsp-rw',
  upload: 'gsp-rw',
  get: 'gsp-r',
  patch: 'patch',
};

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
  named(@Http() exchange: Exchange, @Param('dataset') name: string): unknown {
    const endpoint = decodeURIComponent(exchange.path.split('/')[2]);
    if (exchange.method === 'OPTIONS') return allow(exchange, OPERATION_OF_ENDPOINT[endpoint]);
    return this.operations.run(OPERATION_OF_ENDPOINT[endpoint], exchange, name, endpoint);
  }

  @All()
  async bare(@Http() exchange: Exchange, @Param('dataset') name: string): Promise<unknown> {
    if (exchange.method === 'OPTIONS') return allow(exchange);
    return this.operations.run(await operationOf(exchange), exchange, name, '');
  }
}

async function operationOf(exchange: Exchange): Promise<Operation> {
  const parameters = await exchange.parameters();
  if (parameters.has('query')) return 'query';
  if (parameters.has('update') || parameters.has('request')) return 'update';
  return (exchange.isRead ? undefined : OPERATION_OF_MEDIA_TYPE.get(exchange.mediaType)) ?? 'gsp-rw';
}

function allow(exchange: Exchange, operation?: Operation): string {
  const methods = {
    query: 'GET, HEAD, POST',
    update: 'POST, PATCH',
    patch: 'POST, PATCH',
    'gsp-r': 'GET, HEAD',
    'gsp-rw': 'GET, HEAD, POST, PUT, DELETE',
  };
  exchange.setHeader(
    'Allow',
    `${operation ? methods[operation] : 'GET, HEAD, POST, PUT, PATCH, DELETE'}, OPTIONS`,
  );
  return '';
}
