import { Controller, Get, Param } from '@nestjs/common';
import { Exchange, Http, type Payload } from '#platform';
import { CorollaryError, RDF_FORMATS } from '#rdf';
import type { ContextVersion } from '../registry/model.js';
import { Registry } from '../registry/registry.js';

@Controller('$')
export class ContextController {
  constructor(private readonly registry: Registry) {}

  @Get('context.jsonld')
  async current(@Http() exchange: Exchange): Promise<Payload | undefined> {
    return send(exchange, await this.registry.currentContext(), 'no-cache');
  }

  @Get('contexts/:file')
  async version(@Http() exchange: Exchange, @Param('file') file: string): Promise<Payload | undefined> {
    const id = /^([0-9a-f]+)\.jsonld$/.exec(file)?.[1];
    const version = id && (await this.registry.contextVersion(id));
    if (version) return send(exchange, version, 'max-age=31536000, immutable');
    const message =
      'The context has no such version. The Content-Location of /$/context.jsonld names the current one.';
    throw new CorollaryError('not-found', 'unknown-context', message);
  }
}

async function send(
  exchange: Exchange,
  { id, document }: ContextVersion,
  caching: string,
): Promise<Payload | undefined> {
  exchange
    .setHeader('Cache-Control', caching)
    .setHeader('Content-Location', `${exchange.serverUrl}/$/contexts/${id}.jsonld`);
  return exchange.isNotModified(id) ? undefined : exchange.send(RDF_FORMATS.jsonld.mediaType, [document]);
}
