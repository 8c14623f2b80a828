import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { LocalDocument } from '#dataset';
import { RegistryMirror } from '#events';
import { invalidParameter } from '#platform';
import { CorollaryError, formatOfMediaType, parseJson, RDF_FORMATS, readRdf } from '#rdf';
import { formatOf } from '../registry/owl.js';
import { isUrl } from '../registry/registration.js';
import { Registry } from '../registry/registry.js';

export interface DocumentSummary {
  readonly url: string;
  readonly mediaType: string;
  readonly bytes: number;
}

/** Local copies of contexts and ontologies. They travel in the registry's stream, and join no merged context. */
@Injectable()
export class Documents {
  constructor(
    private readonly registry: Registry,
    private readonly mirror: RegistryMirror,
  ) {}

  async list(): Promise<DocumentSummary[]> {
    return [...(await this.mirror.current()).documents].map(([url, document]) => summaryOf(url, document));
  }

  async get(url: string): Promise<LocalDocument> {
    const document = (await this.mirror.current()).documents.get(url);
    if (document) return document;
    const message = `There is no local copy of <${url}>. GET /$/documents lists them.`;
    throw new CorollaryError('not-found', 'unknown-document', message);
  }

  /** @param declaredType Where it names no RDF format, the text tells. */
  async put(
    url: string,
    text: string,
    declaredType = '',
  ): Promise<{ summary: DocumentSummary; isNew: boolean }> {
    if (!isUrl(url)) {
      const message = `${JSON.stringify(url)} can't name a document. Give the HTTP URL by which others cite it.`;
      throw invalidParameter(message);
    }
    if (text.trim() === '')
      throw new CorollaryError('invalid', 'empty-document', 'The document is empty. Send it as the body.');
    const format =
      (declaredType === 'text/plain' ? undefined : formatOfMediaType(declaredType)) ?? formatOf(text);
    const { limits } = this.registry.sources;
    // JSON-LD may cite a context that is put later, so only its JSON can be checked.
    if (format === 'jsonld') parseJson(text, limits);
    else await readRdf([Buffer.from(text)], { format, charset: 'utf-8', base: url, limits }, () => undefined);

    const document = { mediaType: RDF_FORMATS[format].mediaType, text };
    const held = (await this.mirror.current()).documents.get(url);
    if (!isDeepStrictEqual(held, document)) await this.registry.write(() => ({ url, document }));
    return { summary: summaryOf(url, document), isNew: !held };
  }

  async remove(url: string): Promise<void> {
    await this.registry.write(async () => {
      await this.get(url);
      return { url, document: null };
    });
  }
}

function summaryOf(url: string, { mediaType, text }: LocalDocument): DocumentSummary {
  return { url, mediaType, bytes: Buffer.byteLength(text) };
}
