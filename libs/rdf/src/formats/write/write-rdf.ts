import type { Fetcher } from '../../fetcher.js';
import { quadLine } from '../../terms.js';
import { RDF_FORMATS, type RdfFormat } from '../media-types.js';
import { excerpt } from '../read/syntax-errors.js';
import type { Json } from '../text/json.js';
import { JsonLdWriter } from './jsonld.js';
import { cannotWrite } from './layout.js';
import { Namespaces } from './namespaces.js';
import { RdfXmlWriter } from './rdfxml.js';
import { TurtleWriter } from './turtle.js';
import { windows, type QuadBatches, type QuadWindow } from './windows.js';

export interface WriteOptions {
  readonly format: RdfFormat;
  /** For Turtle, TriG and RDF/XML, which declare those that they use. */
  readonly prefixes?: Readonly<Record<string, string>>;
  /** What JSON-LD is compacted with. Without it, JSON-LD is expanded. */
  readonly context?: Json;
  /** Gets the contexts that `context` cites. */
  readonly fetch?: Fetcher;
}

interface WindowWriter {
  write(window: QuadWindow): string | Promise<string>;
}

/** The line formats group nothing, so their windows only set the size of a chunk. */
const LINES_PER_CHUNK = 1024;

/** The text of the quads, in chunks. Memory is bounded, whatever their number. */
export async function* writeRdf(batches: QuadBatches, options: WriteOptions): AsyncGenerator<string> {
  const { title, holdsGraphs } = RDF_FORMATS[options.format];
  const inLines = options.format === 'ntriples' || options.format === 'nquads';
  const writer = writerFor(options);
  for await (const window of windows(batches, inLines ? LINES_PER_CHUNK : undefined)) {
    const named = holdsGraphs ? undefined : window.quads.find((quad) => quad[3] !== '');
    if (named) {
      throw cannotWrite(
        `${title} cannot hold named graphs, such as ${excerpt(named[3], 200)}. Ask for TriG, N-Quads or JSON-LD.`,
      );
    }
    const text = await writer.write(window);
    if (text !== '') yield text;
  }
}

function writerFor(options: WriteOptions): WindowWriter {
  switch (options.format) {
    case 'ntriples':
    case 'nquads':
      return { write: ({ quads }) => quads.map((quad) => `${quadLine(quad)}\n`).join('') };
    case 'turtle':
    case 'trig':
      return new TurtleWriter(new Namespaces(options.prefixes));
    case 'rdfxml':
      return new RdfXmlWriter(new Namespaces(options.prefixes));
    case 'jsonld':
      return new JsonLdWriter(options.context, { fetch: options.fetch });
  }
}
