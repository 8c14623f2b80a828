export type RdfFormat = 'ntriples' | 'nquads' | 'turtle' | 'trig' | 'rdfxml' | 'jsonld';

export interface RdfFormatInfo {
  /** What people call it. */
  readonly title: string;
  readonly mediaType: string;
  /** Other media types that clients send for it. */
  readonly aliases: readonly string[];
  /** Without the dot, the usual one first. */
  readonly extensions: readonly string[];
  readonly holdsGraphs: boolean;
}

export const RDF_FORMATS: Readonly<Record<RdfFormat, RdfFormatInfo>> = {
  turtle: {
    title: 'Turtle',
    mediaType: 'text/turtle',
    aliases: ['application/x-turtle', 'application/turtle', 'text/n3', 'text/rdf+n3', 'application/n3'],
    extensions: ['ttl', 'turtle', 'n3'],
    holdsGraphs: false,
  },
  trig: {
    title: 'TriG',
    mediaType: 'application/trig',
    aliases: ['application/x-trig', 'text/trig'],
    extensions: ['trig'],
    holdsGraphs: true,
  },
  ntriples: {
    title: 'N-Triples',
    mediaType: 'application/n-triples',
    aliases: ['text/plain', 'text/n-triples'],
    extensions: ['nt', 'ntriples'],
    holdsGraphs: false,
  },
  nquads: {
    title: 'N-Quads',
    mediaType: 'application/n-quads',
    aliases: ['text/n-quads', 'text/nquads', 'text/x-nquads'],
    extensions: ['nq', 'nquads'],
    holdsGraphs: true,
  },
  jsonld: {
    title: 'JSON-LD',
    mediaType: 'application/ld+json',
    aliases: [],
    extensions: ['jsonld', 'json'],
    holdsGraphs: true,
  },
  rdfxml: {
    title: 'RDF/XML',
    mediaType: 'application/rdf+xml',
    aliases: ['application/xml', 'text/xml'],
    extensions: ['rdf', 'owl', 'rdfs', 'xml'],
    holdsGraphs: false,
  },
};

export const RDF_PATCH_MEDIA_TYPE = 'application/rdf-patch';

const FORMATS = Object.keys(RDF_FORMATS) as RdfFormat[];
const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

export interface MediaType {
  /** Lower-case, such as `text/turtle`. */
  readonly type: string;
  /** By lower-case name, with quotes taken off the values. */
  readonly parameters: Record<string, string>;
}

export function parseMediaType(header: string): MediaType {
  const end = header.indexOf(';');
  if (end < 0) return { type: header.trim().toLowerCase(), parameters: {} };
  const parameters = [...header.matchAll(PARAMETER)].map((match): [string, string] => [
    match[1].toLowerCase(),
    match.at(2)?.replace(/\\(.)/g, '$1') ?? match[3].trim(),
  ]);
  return { type: header.slice(0, end).trim().toLowerCase(), parameters: Object.fromEntries(parameters) };
}

export function formatOfMediaType(contentType: string): RdfFormat | undefined {
  const { type } = parseMediaType(contentType);
  return FORMATS.find(
    (name) => RDF_FORMATS[name].mediaType === type || RDF_FORMATS[name].aliases.includes(type),
  );
}

export function formatOfFileName(name: string): RdfFormat | undefined {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(name.toLowerCase())?.[1] ?? '';
  return FORMATS.find((format) => RDF_FORMATS[format].extensions.includes(extension));
}

/**
 * The offered media type that an `Accept` header likes best. Among equal q-values, one that the header names
 * beats one that a wildcard covers, and then the order offered decides.
 */
export function negotiate(accept: string | undefined, offered: readonly string[]): string | undefined {
  const ranges = mediaRanges(accept?.trim() ? accept : '*/*');
  let best: { type: string; quality: number; precision: number } | undefined;
  for (const type of offered) {
    const bare = parseMediaType(type).type;
    const covering = ['*/*', bare.replace(/\/.*/, '/*'), bare];
    const precision = covering.findLastIndex((range) => ranges.has(range));
    const quality = ranges.get(covering[precision]) ?? 0;
    if (quality > 0 && (!best || (quality - best.quality || precision - best.precision) > 0)) {
      best = { type, quality, precision };
    }
  }
  return best?.type;
}

/** The q-value of each range. Other parameters, such as a charset or a profile, never rule a type out. */
function mediaRanges(accept: string): Map<string, number> {
  const ranges = new Map<string, number>();
  for (const range of accept.match(/(?:[^,"]|"[^"]*")+/g) ?? []) {
    const { type, parameters } = parseMediaType(range);
    const quality = Number.parseFloat(parameters.q);
    // Java's default header has a bare `*`.
    const name = type === '*' ? '*/*' : type;
    ranges.set(name, Math.max(ranges.get(name) ?? 0, Number.isNaN(quality) ? 1 : quality));
  }
  return ranges;
}

/** For text that has no media type. TriG can open with a brace or a bracket too, but never with a string in it. */
export function looksLikeJsonLd(text: string): boolean {
  return /^\s*(?:\[\s*)?\{\s*"/.test(text);
}
