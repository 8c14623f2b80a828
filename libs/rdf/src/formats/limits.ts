import { CorollaryError, type Position } from '../errors.js';

export interface ReadLimits {
  /** Bytes of input, after decompression. */
  readonly maxBytes: number;
  /** Characters of a text that has to be held whole: JSON-LD, rules, a query. */
  readonly maxDocumentLength: number;
  /** Characters of one literal, IRI or blank node label. */
  readonly maxLiteralLength: number;
  /** Levels of brackets in Turtle and JSON, and of elements in XML. */
  readonly maxNesting: number;
  /** Characters that XML entities may expand to, beyond ten times the document's own length. */
  readonly maxEntityExpansion: number;
}

const DEFAULT_READ_LIMITS: ReadLimits = {
  maxBytes: 16 * 2 ** 30,
  maxDocumentLength: 256 * 2 ** 20,
  maxLiteralLength: 16 * 2 ** 20,
  maxNesting: 256,
  maxEntityExpansion: 2 ** 20,
};

export function withDefaultLimits(limits: Partial<ReadLimits> | undefined): ReadLimits {
  if (!limits) return DEFAULT_READ_LIMITS;
  return {
    maxBytes: limits.maxBytes ?? DEFAULT_READ_LIMITS.maxBytes,
    maxDocumentLength: limits.maxDocumentLength ?? DEFAULT_READ_LIMITS.maxDocumentLength,
    maxLiteralLength: limits.maxLiteralLength ?? DEFAULT_READ_LIMITS.maxLiteralLength,
    maxNesting: limits.maxNesting ?? DEFAULT_READ_LIMITS.maxNesting,
    maxEntityExpansion: limits.maxEntityExpansion ?? DEFAULT_READ_LIMITS.maxEntityExpansion,
  };
}

/** How much text a reader holds while it waits for a line or a token to end. It leaves room for escapes. */
export function maxPendingLength(limits: ReadLimits): number {
  return Math.min(6 * limits.maxLiteralLength + 2 ** 20, 2 ** 28);
}

export function termTooLong(limits: ReadLimits, position?: Position): CorollaryError {
  return new CorollaryError(
    'too-large',
    'term-too-long',
    `A literal or IRI is longer than the limit of ${limits.maxLiteralLength} characters. ` +
      'Look for a missing closing quote, or store the value elsewhere and link to it.',
    position,
  );
}

export function nestedTooDeeply(limits: ReadLimits, position?: Position): CorollaryError {
  return new CorollaryError(
    'too-large',
    'nested-too-deeply',
    `The document is nested more than ${limits.maxNesting} levels deep. ` +
      'Give the inner nodes names, and describe them at the top level.',
    position,
  );
}
