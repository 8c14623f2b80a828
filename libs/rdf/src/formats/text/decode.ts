import { CorollaryError } from '../../errors.js';
import { withDefaultLimits, type ReadLimits } from '../limits.js';
import { decompressed, isGzip, type ByteSource } from './bytes.js';
import { detectEncoding, HEAD_LENGTH, UTF_8, type Encoding } from './encodings.js';
import { PositionCounter } from './position.js';

export interface DecodeOptions {
  /** The charset that the sender declared. A byte-order mark overrides it. */
  readonly charset?: string;
  readonly limits?: Partial<ReadLimits>;
}

/** Takes a text in pieces, none of which splits a character. */
export interface TextConsumer {
  write(text: string): void;
  end(): void;
  /** Is offered UTF-8 from the start of a line, and may read whole lines of it without their being decoded. */
  takeLines?(bytes: Buffer): TakenLines;
}

export interface TakenLines {
  readonly lines: number;
  /** In bytes. */
  readonly length: number;
}

const NO_BYTES = Buffer.alloc(0);
const LINE_FEED = 0x0a;

/** Terms are slices of a piece and keep it alive, so pieces stay small however large the chunks are. */
const PIECE_BYTES = 1 << 16;
/** Taking fewer lines than this does not pay for cutting the text into small pieces. */
const LINES_WORTH_TAKING = 8;

class Decoder {
  private encoding: Encoding | undefined;
  private held: Buffer = NO_BYTES;
  private byteCount = 0;
  private atStart = true;
  /** How much to decode before the consumer is offered bytes again. */
  private bytesBeforeOffer = HEAD_LENGTH;
  private readonly counter = new PositionCounter();

  constructor(
    private readonly charset: string | undefined,
    private readonly maxBytes: number,
    private readonly consumer: TextConsumer,
  ) {}

  write(chunk: Uint8Array, last: boolean): void {
    this.byteCount += chunk.length;
    if (this.byteCount > this.maxBytes) {
      throw new CorollaryError(
        'too-large',
        'input-too-large',
        `The input is over the limit of ${this.maxBytes} bytes, counted after decompression. Send it in parts.`,
      );
    }
    let start = 0;
    do {
      start += this.offerLines(chunk, start);
      const length = this.pieceLength(chunk, start);
      const piece = Buffer.from(chunk.buffer, chunk.byteOffset + start, length);
      start += length;
      this.decode(piece, last && start === chunk.length);
    } while (start < chunk.length);
    if (last) this.consumer.end();
  }

  /** Returns how many bytes the consumer took. */
  private offerLines(chunk: Uint8Array, start: number): number {
    const { consumer, counter } = this;
    if (!consumer.takeLines || this.encoding !== UTF_8 || this.held.length > 0 || !counter.isAtLineStart)
      return 0;
    const { lines, length } = consumer.takeLines(
      Buffer.from(chunk.buffer, chunk.byteOffset + start, chunk.length - start),
    );
    counter.skipLines(lines);
    this.bytesBeforeOffer =
      lines >= LINES_WORTH_TAKING ? 0 : Math.min(this.bytesBeforeOffer * 2 + HEAD_LENGTH, PIECE_BYTES / 2);
    return length;
  }

  /** For a consumer that takes lines, a piece ends with a line where it can. */
  private pieceLength(chunk: Uint8Array, start: number): number {
    const most = Math.min(PIECE_BYTES, chunk.length - start);
    if (!this.consumer.takeLines || (this.encoding ?? UTF_8) !== UTF_8) return most;
    return chunk.subarray(start, start + most).indexOf(LINE_FEED, this.bytesBeforeOffer) + 1 || most;
  }

  private decode(piece: Buffer, last: boolean): void {
    const bytes = this.held.length === 0 ? piece : Buffer.concat([this.held, piece]);
    if (!this.encoding && !last && bytes.length < HEAD_LENGTH) {
      this.held = Buffer.from(bytes);
      return;
    }
    this.encoding ??= detectEncoding(bytes, this.charset);
    const length = last ? bytes.length : this.encoding.wholeLength(bytes);
    this.held = length === bytes.length ? NO_BYTES : Buffer.from(bytes.subarray(length));

    const decoded = this.encoding.decode(length === bytes.length ? bytes : bytes.subarray(0, length), last);
    const text = this.atStart && decoded.text.startsWith('\ufeff') ? decoded.text.slice(1) : decoded.text;
    this.atStart = false;
    this.counter.advance(text);
    if (!decoded.valid) {
      throw new CorollaryError(
        'invalid',
        'bad-encoding',
        `The bytes here are not ${this.encoding.name}. Save the text as UTF-8, or declare the charset that it is in.`,
        this.counter.position,
      );
    }
    if (text !== '') this.consumer.write(text);
  }
}

/** The one way from bytes to text: undoes gzip, finds the encoding, and refuses bytes that are not of it. */
export async function streamText(
  source: ByteSource,
  charset: string | undefined,
  limits: ReadLimits,
  consumer: TextConsumer,
): Promise<void> {
  const decoder = new Decoder(charset, limits.maxBytes, consumer);
  // Most events are one small buffer, which needs no iteration.
  const only = Array.isArray(source) && source.length === 1 ? (source[0] as Uint8Array) : undefined;
  if (only && !isGzip(only)) {
    decoder.write(only, true);
    return;
  }
  for await (const chunk of decompressed(source)) decoder.write(chunk, false);
  decoder.write(NO_BYTES, true);
}

/** The whole text of a source, without its byte-order mark. Line ends are left as they are. */
export async function decodeText(source: ByteSource, options: DecodeOptions = {}): Promise<string> {
  const limits = withDefaultLimits(options.limits);
  let whole = '';
  await streamText(source, options.charset, limits, {
    write(text) {
      if (whole.length + text.length > limits.maxDocumentLength) {
        throw new CorollaryError(
          'too-large',
          'input-too-large',
          `The text is over the limit of ${limits.maxDocumentLength} characters. Send it in parts.`,
        );
      }
      whole += text;
    },
    end: () => undefined,
  });
  return whole;
}
