import type { Dictionary } from '../../store/dictionary.js';
import { withDefaultLimits } from '../limits.js';
import type { ByteSource } from '../text/bytes.js';
import { streamText, type TakenLines } from '../text/decode.js';
import { located } from '../text/position.js';
import { CanonicalLines } from './canonical-lines.js';
import { NQuadsReader } from './nquads.js';
import type { IdSink, QuadSink, ReadOptions } from './options.js';
import { readRdf } from './read-rdf.js';
import { TermMaker } from './term-maker.js';

class InterningReader extends NQuadsReader {
  constructor(
    options: ReadOptions,
    terms: TermMaker,
    sink: QuadSink,
    private readonly canonicalLines: CanonicalLines,
  ) {
    super(options, terms, sink);
  }

  takeLines(bytes: Buffer): TakenLines {
    const { canonicalLines } = this;
    const before = canonicalLines.count;
    try {
      const length = canonicalLines.take(bytes);
      const lines = canonicalLines.count - before;
      this.line += lines;
      return { length, lines };
    } catch (error) {
      throw located(error, { line: this.line + canonicalLines.count - before });
    }
  }
}

/** As `readRdf`, with the terms' ids in place of their texts. The dictionary must not `collect` meanwhile. */
export function internRdf(
  source: ByteSource,
  options: ReadOptions,
  dictionary: Dictionary,
  sink: IdSink,
): Promise<void> {
  const interning: QuadSink = (subject, predicate, object, graph) =>
    sink(
      dictionary.intern(subject),
      dictionary.intern(predicate),
      dictionary.intern(object),
      dictionary.intern(graph),
    );
  const { format } = options;
  if (format !== 'ntriples' && format !== 'nquads') return readRdf(source, options, interning);
  const limits = withDefaultLimits(options.limits);
  const lines = new CanonicalLines(dictionary, format === 'nquads', limits.maxLiteralLength, sink);
  const terms = new TermMaker(limits, options.blankNodePrefix);
  return streamText(source, options.charset, limits, new InterningReader(options, terms, interning, lines));
}
