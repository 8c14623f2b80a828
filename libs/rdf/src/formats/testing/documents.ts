import { CorollaryError } from '../../errors.js';
import { quadLine, type TextQuad } from '../../terms.js';
import { readRdf, writeRdf, type ByteSource, type ReadOptions, type WriteOptions } from '../index.js';
import type { RdfFormat } from '../media-types.js';

export async function readQuads(
  input: string | ByteSource,
  format: RdfFormat,
  options: Partial<ReadOptions> = {},
) {
  const quads: TextQuad[] = [];
  const source = typeof input === 'string' ? [Buffer.from(input)] : input;
  await readRdf(source, { format, ...options }, (...quad) => quads.push(quad));
  return quads;
}

export async function readLines(...parameters: Parameters<typeof readQuads>) {
  return (await readQuads(...parameters)).map(quadLine);
}

export async function writeText(quads: TextQuad[], format: RdfFormat, options: Partial<WriteOptions> = {}) {
  let text = '';
  for await (const chunk of writeRdf([quads], { format, ...options })) text += chunk;
  return text;
}

export function inChunks(bytes: Uint8Array, size: number) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  );
}

/** The error that the work ends in, which must be one of ours. */
export async function refusal(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error('It was not refused.'),
    (thrown) => thrown,
  );
  if (error instanceof CorollaryError) return error;
  throw error;
}

export const rdfXml = (body: string, doctype = '') =>
  `${doctype}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="urn:e:">${body}</rdf:RDF>`;
