import { formatOfMediaType } from '#rdf/portable';
import type { Quad } from '@rdfjs/types';
import { Parser } from 'n3';
import { decoded, unexpectedResponse, type Download } from '../http/download.js';
import type { OpenResults, ResultsHead } from './results.js';

export const GRAPH_TYPES = 'application/n-triples, text/turtle;q=0.9';
export const DATASET_TYPES =
  'application/n-quads, application/trig;q=0.9, application/n-triples;q=0.8, text/turtle;q=0.7';

/** Blank nodes keep their labels, which name the stored nodes. */
export function quadsOfLines(lines: readonly string[]): Quad[] {
  return new Parser({ format: 'N-Quads', blankNodePrefix: '' }).parse(lines.join('\n'));
}

export async function readQuads(download: Download): Promise<OpenResults<Quad, ResultsHead>> {
  const format = formatOfMediaType(download.mediaType);
  if (format === undefined || format === 'jsonld' || format === 'rdfxml') {
    await download.cancel();
    throw unexpectedResponse(`N-Triples, N-Quads, Turtle or TriG, but ${download.mediaType}`);
  }
  return {
    head: { revision: download.revision },
    batches: parse(download, format === 'nquads' ? 'N-Quads' : 'TriG'),
  };
}

async function* parse(download: Download, format: string): AsyncGenerator<Quad[]> {
  const quads: Quad[] = [];
  let failure: unknown;
  // The parser wants no more of a stream than `on`, and parses within the call that hands it text.
  const listeners = new Map<string, (text?: string) => void>();
  const stream = { on: (event: string, listener: () => void) => listeners.set(event, listener) };
  new Parser({ format, baseIRI: download.url, blankNodePrefix: '' }).parse(
    stream as never,
    (error: Error | null, quad: Quad | null) => {
      failure ??= error;
      if (quad) quads.push(quad);
    },
  );
  const step = (event: string, text?: string): Quad[] => {
    listeners.get(event)?.(text);
    if (failure) throw unexpectedResponse('well-formed RDF', failure);
    return quads.splice(0);
  };
  for await (const text of decoded(download)) yield step('data', text);
  yield step('end');
}
