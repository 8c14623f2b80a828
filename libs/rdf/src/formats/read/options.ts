import type { CorollaryError } from '../../errors.js';
import type { Fetcher } from '../../fetcher.js';
import type { TermId } from '../../store/dictionary.js';
import type { TermText } from '../../terms.js';
import type { Warn } from '../../warnings.js';
import type { RdfFormat } from '../media-types.js';
import type { DecodeOptions } from '../text/decode.js';

/** The default graph is the empty text. */
export type QuadSink = (subject: TermText, predicate: TermText, object: TermText, graph: TermText) => void;

export type IdSink = (subject: TermId, predicate: TermId, object: TermId, graph: TermId) => void;

export interface ReadOptions extends DecodeOptions {
  readonly format: RdfFormat;
  /** What relative IRIs resolve against. Without it they are errors, as they always are in N-Triples and N-Quads. */
  readonly base?: string;
  /**
   * Makes every blank node of the document a new one, whose label begins with this and is the same on each read.
   * Without it, written labels name stored nodes. It must itself be a valid label.
   */
  readonly blankNodePrefix?: string;
  /** Gets remote JSON-LD contexts. */
  readonly fetch?: Fetcher;
  readonly onPrefix?: (prefix: string, iri: string) => void;
  /** Hears what JSON-LD drops. With it, a document of which all is dropped is refused, with the code `no-triples`. */
  readonly onWarning?: Warn;
  /** Makes N-Triples and N-Quads skip each bad line and report it here. */
  readonly onInvalidLine?: (error: CorollaryError) => void;
}
