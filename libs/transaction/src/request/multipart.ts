import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '#dataset';
import { CorollaryError, formatOfFileName, formatOfMediaType, isAbsoluteIri, type RdfFormat } from '#rdf';
import type { Document } from './documents.js';

export interface Upload {
  readonly documents: readonly Document[];
  /** The form's `graph` field. */
  readonly graph?: string;
}

function badUpload(message: string, cause?: unknown): CorollaryError {
  return new CorollaryError('invalid', 'invalid-upload', message, { cause });
}

/** A part with no type arrives as `text/plain`, so that says nothing. Fuseki's last resort is RDF/XML. */
function formatOfPart(mediaType: string, fileName: string): RdfFormat {
  const declared = mediaType === 'text/plain' ? undefined : formatOfMediaType(mediaType);
  return declared ?? formatOfFileName(fileName) ?? 'rdfxml';
}

export async function readUpload(contentType: string, body: readonly Uint8Array[]): Promise<Upload> {
  const { Busboy } = await import('@fastify/busboy');
  const documents: Document[] = [];
  const fields = new Map<string, string>();
  try {
    const parser = new Busboy({ headers: { 'content-type': contentType }, limits: { parts: Infinity } });
    parser.on('field', (name, value) => fields.set(name, value.trim()));
    parser.on('file', (field, stream, fileName: string | undefined, _encoding, mediaType) => {
      const chunks: Uint8Array[] = [];
      const name = `the file ${JSON.stringify(fileName ?? field)}`;
      documents.push({ name, format: formatOfPart(mediaType, fileName ?? ''), body: chunks });
      stream
        .on('data', (chunk: Buffer) => chunks.push(chunk))
        .on('error', (error: Error) => parser.destroy(error));
    });
    await pipeline(Readable.from(body, { objectMode: false }), parser);
  } catch (cause) {
    throw badUpload(`The multipart body is malformed: ${messageOf(cause)}.`, cause);
  }
  const stray = [...fields.keys()].find((name) => name !== 'graph');
  if (stray !== undefined)
    throw badUpload(`The field ${JSON.stringify(stray)} is not a file. With curl, write -F file=@data.ttl.`);
  if (documents.length === 0) throw badUpload('The form holds no file.');
  const graph = fields.get('graph') || undefined;
  if (graph !== undefined && graph !== 'default' && !isAbsoluteIri(graph)) {
    throw badUpload('The field "graph" must be an absolute IRI, or "default".');
  }
  return { documents, graph };
}
