import { createHash } from 'node:crypto';
import {
  CorollaryError,
  decodeText,
  looksLikeJsonLd,
  parseMediaType,
  quadLine,
  RDF_FORMATS,
  readRdf,
  warnWithin,
  type Fetcher,
  type RdfFormat,
  type ReadLimits,
  type TextQuad,
  type Warn,
} from '#rdf';
import { isUrl, type Registration } from './registration.js';

export interface Sources {
  readonly fetch: Fetcher;
  readonly limits: Partial<ReadLimits> & Pick<ReadLimits, 'maxBytes'>;
}

const ACCEPT = `${RDF_FORMATS.turtle.mediaType}, ${RDF_FORMATS.rdfxml.mediaType};q=0.9, ${RDF_FORMATS.jsonld.mediaType};q=0.8, */*;q=0.1`;

/** The distinct triples of a registration's `owl`, whatever graphs it puts them in. */
export async function readOwl(
  { prefix, namespace, owl = '' }: Registration,
  sources: Sources,
  warn?: Warn,
): Promise<TextQuad[]> {
  const url = isUrl(owl.trim()) ? owl.trim() : undefined;
  const text = url === undefined ? owl : await download(url, sources);
  const options = {
    ...sources,
    format: formatOf(text),
    charset: 'utf-8',
    onWarning: warn && warnWithin('"owl"', warn),
    base: url ?? namespace,
    blankNodePrefix: `o${createHash('sha256').update(prefix).digest('hex').slice(0, 16)}`,
  };
  const triples = new Map<string, TextQuad>();
  let length = 0;
  await readRdf([Buffer.from(text)], options, (subject, predicate, object) => {
    const line = quadLine([subject, predicate, object, '']);
    triples.set(line, [subject, predicate, object, '']);
    if ((length += line.length) <= sources.limits.maxBytes) return;
    const message = `The ontology is over ${sources.limits.maxBytes} bytes as N-Triples. Load it into a dataset instead.`;
    throw new CorollaryError('too-large', 'ontology-too-large', message);
  });
  return [...triples.values()];
}

async function download(url: string, { fetch, limits }: Sources): Promise<string> {
  const response = await fetch(url, { headers: { accept: ACCEPT } });
  const { type, parameters } = parseMediaType(response.headers.get('content-type') ?? '');
  if (response.ok && type !== 'text/html')
    return decodeText(response.body ?? [], { charset: parameters.charset, limits });
  await response.body?.cancel();
  const answer = response.ok ? 'a web page' : `status ${response.status}`;
  const message = `${url} answered with ${answer}, and not with an ontology. Check the URL, or give the RDF text as "owl".`;
  throw new CorollaryError('invalid', 'ontology-not-loaded', message);
}

/** Text in a JSON string has no media type, and servers often give ontologies the wrong one. TriG covers Turtle. */
export function formatOf(text: string): RdfFormat {
  if (/^\s*<(?:[?!]|[\w:.-]+\s)/.test(text)) return 'rdfxml';
  return looksLikeJsonLd(text) ? 'jsonld' : 'trig';
}
