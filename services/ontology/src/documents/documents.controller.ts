import { Controller, Delete, Get, Put } from '@nestjs/common';
import { documentKey } from '#dataset';
import { Exchange, Http, invalidParameter, single, type Payload } from '#platform';
import { Documents, type DocumentSummary } from './documents.js';

@Controller('$/documents')
export class DocumentsController {
  constructor(private readonly documents: Documents) {}

  @Get()
  async get(@Http() exchange: Exchange): Promise<Payload | DocumentSummary[]> {
    if (!exchange.query.has('url')) return this.documents.list();
    const { mediaType, text } = await this.documents.get(urlOf(exchange));
    // XML can carry a script.
    return exchange
      .setHeader('Content-Security-Policy', 'sandbox')
      .send(`${mediaType}; charset=utf-8`, [text]);
  }

  @Put()
  async put(@Http() exchange: Exchange): Promise<DocumentSummary> {
    const url = urlOf(exchange);
    exchange.beforeChange();
    const { summary, isNew } = await this.documents.put(url, await exchange.text(), exchange.mediaType);
    exchange.status(isNew ? 201 : 200);
    return summary;
  }

  @Delete()
  async remove(@Http() exchange: Exchange): Promise<void> {
    const url = urlOf(exchange);
    exchange.beforeChange();
    await this.documents.remove(url);
    exchange.status(204);
  }
}

function urlOf(exchange: Exchange): string {
  const url = single(exchange.query, 'url');
  if (url !== undefined) return documentKey(url);
  throw invalidParameter('Name the document with ?url= and its URL.');
}
