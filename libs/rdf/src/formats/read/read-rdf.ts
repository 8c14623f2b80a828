import { withDefaultLimits } from '../limits.js';
import type { ByteSource } from '../text/bytes.js';
import { decodeText, streamText } from '../text/decode.js';
import { NQuadsReader } from './nquads.js';
import type { QuadSink, ReadOptions } from './options.js';
import { TermMaker } from './term-maker.js';

/**
 * Hands each quad of a document to the sink, as canonical terms. An error can come after some quads have been
 * handed over, so a caller that loads all or nothing waits for the end. Each parser is loaded when first needed.
 */
export async function readRdf(source: ByteSource, options: ReadOptions, sink: QuadSink): Promise<void> {
  const limits = withDefaultLimits(options.limits);
  const terms = new TermMaker(limits, options.blankNodePrefix);
  switch (options.format) {
    case 'ntriples':
    case 'nquads':
      return streamText(source, options.charset, limits, new NQuadsReader(options, terms, sink));
    case 'turtle':
    case 'trig': {
      const { TurtleReader } = await import('./turtle.js');
      return streamText(source, options.charset, limits, new TurtleReader(options, terms, sink));
    }
    case 'rdfxml': {
      const { RdfXmlReader } = await import('./rdfxml.js');
      return streamText(source, options.charset, limits, new RdfXmlReader(options, terms, sink));
    }
    case 'jsonld': {
      const { readJsonLd } = await import('./jsonld.js');
      return readJsonLd(await decodeText(source, options), options, terms, sink);
    }
  }
}
