import { CorollaryError } from '../../errors.js';
import type { TermText } from '../../terms.js';
import { withDefaultLimits } from '../limits.js';
import type { ByteSource } from '../text/bytes.js';
import { streamText, type DecodeOptions } from '../text/decode.js';
import { LineScanner } from './line-scanner.js';
import type { QuadSink } from './options.js';
import { syntaxError } from './syntax-errors.js';
import { TermMaker } from './term-maker.js';

export interface PatchSink {
  readonly add: QuadSink;
  readonly delete: QuadSink;
  readonly header?: (key: string, value: TermText) => void;
}

/** https://afs.github.io/rdf-delta/rdf-patch.html */
class PatchReader extends LineScanner {
  aborted = false;
  /** The line of the `TX` row that is still open. */
  private openedAt: number | undefined;

  constructor(
    terms: TermMaker,
    private readonly sink: PatchSink,
  ) {
    super(terms);
  }

  override end(): void {
    super.end();
    if (this.openedAt === undefined) return;
    throw new CorollaryError(
      'invalid',
      'unfinished-patch',
      'The transaction that begins here is never closed, so the patch may have been cut short. End it with "TC .".',
      { line: this.openedAt },
    );
  }

  protected statement(): void {
    const code = this.word();
    switch (code) {
      case 'A':
      case 'D': {
        this.change(code === 'A');
        return;
      }
      case 'H': {
        this.header();
        return;
      }
      case 'TX':
      case 'TB':
        if (this.openedAt !== undefined) {
          throw syntaxError(
            `The transaction of line ${this.openedAt} is still open. End it with "TC ." first.`,
          );
        }
        this.openedAt = this.line;
        break;
      case 'TC':
      case 'TA':
        this.aborted ||= code === 'TA';
        this.openedAt = undefined;
        break;
      case 'PA':
      case 'PD':
        // Prefixes never expand in a patch, and datasets keep none.
        if (this.word() === '') this.skipText('a prefix, in quotes');
        if (code === 'PA') this.skipText('a namespace, in quotes or as <iri>');
        this.graph();
        break;
      case 'Z':
        break;
      default:
        throw this.unexpected('a row of RDF Patch, which begins with A, D, H, TX, TC, TA, PA or PD');
    }
    this.endStatement();
  }

  private change(adds: boolean): void {
    const subject = this.node('a subject');
    const predicate = this.predicate();
    const object = this.object(true);
    const graph = this.graph();
    this.endStatement();
    if (adds) this.sink.add(subject, predicate, object, graph);
    else this.sink.delete(subject, predicate, object, graph);
  }

  private header(): void {
    const key = this.word();
    if (key === '') throw this.unexpected('the name of the header');
    const value = this.object(true);
    this.endStatement();
    this.sink.header?.(key, value);
  }
}

/**
 * Hands a patch's rows to the sink, in order. Blank node labels name stored nodes.
 * If the patch turns out `aborted` (it has a `TA` row) or malformed, the caller must drop what it was given.
 */
export async function readPatch(
  source: ByteSource,
  options: DecodeOptions,
  sink: PatchSink,
): Promise<{ aborted: boolean }> {
  const terms = new TermMaker(withDefaultLimits(options.limits));
  const reader = new PatchReader(terms, sink);
  await streamText(source, options.charset, terms.limits, reader);
  return { aborted: reader.aborted };
}
