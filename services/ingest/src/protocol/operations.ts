import { Injectable } from '@nestjs/common';
import { Catalog } from '#events';
import {
  FORM_MEDIA_TYPE,
  flag,
  methodNotAllowed,
  single,
  sparqlText,
  targetGraph,
  type Exchange,
} from '#platform';
import {
  CorollaryError,
  escapeXmlText,
  formatOfMediaType,
  negotiate,
  RDF_FORMATS,
  RDF_PATCH_MEDIA_TYPE,
} from '#rdf';
import { Forwarder } from '../forwarding/forwarder.js';
import { Writer, type PublicReceipt } from '../writes/writer.js';
import type { Operation } from './endpoints.js';
import { Statistics } from './statistics.js';

const WRITE_PARAMETERS = ['base', 'dryRun', 'skipInvalid'];
const UNTYPED = ['', FORM_MEDIA_TYPE, 'text/plain', 'application/octet-stream'];

function requirePostOrPatch(exchange: Exchange): void {
  if (!['POST', 'PATCH'].includes(exchange.method)) throw methodNotAllowed(exchange, 'POST, PATCH');
}

function withCharset(mediaType: string, charset: string | undefined): string {
  return charset === undefined ? mediaType : `${mediaType}; charset=${charset}`;
}

/** The operations of Fuseki's data protocol. A named endpoint and the bare dataset URL both lead here. */
@Injectable()
export class Operations {
  constructor(
    private readonly catalog: Catalog,
    private readonly writer: Writer,
    private readonly forwarder: Forwarder,
    private readonly statistics: Statistics,
  ) {}

  /** @param endpoint The path after the dataset's name; empty for the bare URL. */
  async run(operation: Operation, exchange: Exchange, endpoint: string): Promise<unknown> {
    const name = exchange.datasetName;
    const isRead = operation === 'query' || (operation.startsWith('gsp') && exchange.isRead);
    exchange.require(isRead ? 'read' : 'write');
    this.statistics.count(await this.catalog.getActive(name), endpoint, operation, exchange);
    if (isRead) {
      const path = endpoint === '' ? `/${name}/${operation === 'query' ? 'sparql' : 'data'}` : exchange.path;
      return this.forwarder.forward(exchange, this.forwarder.query, path);
    }
    if (operation === 'gsp-r') throw methodNotAllowed(exchange, 'GET, HEAD', `Write to /${name}/data.`);
    if (operation === 'update') return this.update(exchange);
    return operation === 'patch' ? this.patch(exchange) : this.writeGraph(exchange);
  }

  /** https://www.w3.org/TR/sparql11-protocol/#update-operation */
  private async update(exchange: Exchange): Promise<unknown> {
    // Semantic MediaWiki pings with a bare GET, and takes a 405 for a dead server.
    if (exchange.isRead && exchange.search === '') {
      throw new CorollaryError('invalid', 'missing-update', 'The request holds no update. Send one by POST.');
    }
    requirePostOrPatch(exchange);
    const body = [Buffer.from(await sparqlText(exchange, 'update'))];
    const parameters = await exchange.parameters();
    const options = {
      base: single(parameters, 'base'),
      infer: flag(parameters, 'infer', true) ? undefined : 'false',
      'using-graph-uri': parameters.getAll('using-graph-uri').filter(Boolean),
      'using-named-graph-uri': parameters.getAll('using-named-graph-uri').filter(Boolean),
    };
    const answer = (receipt: PublicReceipt): unknown => {
      if (exchange.mediaType !== FORM_MEDIA_TYPE) return void exchange.status(204);
      const message = 'Update succeeded';
      const type = negotiate(exchange.header('accept'), ['application/json', 'text/plain', 'text/html']);
      if (type !== 'text/plain' && type !== 'text/html') return { statusCode: 200, message, ...receipt };
      const lines = [message, ...(receipt.warnings ?? []).map(({ detail }) => `Warning: ${detail}`)];
      const page =
        type === 'text/html'
          ? ['<!doctype html><title>Success</title>', ...lines.map((line) => `<p>${escapeXmlText(line)}\n`)]
          : lines.map((line) => `${line}\n`);
      return exchange.send(`${type}; charset=utf-8`, [page.join('')]);
    };
    return this.writer.write(
      exchange,
      { channel: 'write', contentType: 'application/sparql-update', options, body },
      answer,
    );
  }

  private patch(exchange: Exchange): Promise<unknown> {
    requirePostOrPatch(exchange);
    const { mediaType, charset, datasetName: name } = exchange;
    const isUntyped = UNTYPED.includes(mediaType);
    if (!isUntyped && mediaType !== RDF_PATCH_MEDIA_TYPE && mediaType !== 'application/json') {
      const message = `/patch takes ${RDF_PATCH_MEDIA_TYPE} or a JSON change, not ${mediaType}. RDF goes to /${name}/data, and SPARQL to /${name}/update.`;
      throw new CorollaryError('unsupported', 'unsupported-media-type', message);
    }
    const contentType =
      isUntyped && charset === undefined
        ? undefined
        : withCharset(isUntyped ? RDF_PATCH_MEDIA_TYPE : mediaType, charset);
    const options = { base: single(exchange.query, 'base') };
    return this.writer.write(exchange, {
      channel: 'write',
      contentType,
      options,
      body: exchange.stream(),
    });
  }

  /** The writing half of https://www.w3.org/TR/sparql11-http-rdf-update/ */
  private writeGraph(exchange: Exchange): Promise<unknown> {
    const { method, query } = exchange;
    const graph = targetGraph(exchange, WRITE_PARAMETERS);
    if (graph === 'union')
      throw new CorollaryError(
        'invalid',
        'read-only-graph',
        'The union graph is a view. Write to a graph of it.',
      );
    if (method === 'DELETE' && graph !== undefined) {
      return this.writer.write(
        exchange,
        { channel: 'write', options: { graph, mode: 'drop' }, body: [] },
        () => void exchange.status(204),
      );
    }
    if (method !== 'POST' && method !== 'PUT') {
      if (graph !== undefined) throw methodNotAllowed(exchange, 'GET, HEAD, POST, PUT, DELETE');
      throw methodNotAllowed(
        exchange,
        'GET, HEAD, POST, PUT',
        'To delete a graph, name it with ?graph= or ?default.',
      );
    }
    const options = {
      graph,
      mode: method === 'PUT' ? 'replace' : undefined,
      base: single(query, 'base'),
      skipInvalid: flag(query, 'skipInvalid', false) ? 'true' : undefined,
    };
    return this.writer.write(exchange, {
      channel: 'write',
      contentType: documentType(exchange),
      options,
      body: exchange.stream(),
    });
  }
}

function documentType(exchange: Exchange): string | undefined {
  const { mediaType, charset } = exchange;
  if (mediaType === 'multipart/form-data') return exchange.header('content-type');
  const format = formatOfMediaType(mediaType);
  if (format) return withCharset(RDF_FORMATS[format].mediaType, charset);
  const types = Object.values(RDF_FORMATS).map((known) => known.mediaType);
  const found = UNTYPED.includes(mediaType)
    ? 'The request does not say which format the body has'
    : `${mediaType} is not an RDF format`;
  const message = `${found}. Set Content-Type to one of ${types.join(', ')}, or upload the file with curl -F file=@data.ttl.`;
  throw new CorollaryError('invalid', 'unknown-format', message);
}
