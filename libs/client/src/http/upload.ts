// Turns what a caller gives as content into the body of a request.
import { formatOfFileName, formatOfMediaType, RDF_FORMATS } from '#rdf/portable';
import type { Quad } from '@rdfjs/types';
import { checkedLine, checkText, inGraph } from '../terms.js';
import { IS_NODE } from './node-fetch.js';

/** Text, bytes or quads, in one piece or as a stream. */
export type Content =
  | string
  | Uint8Array
  | Blob
  | Iterable<Quad>
  | AsyncIterable<Quad>
  | AsyncIterable<Uint8Array | string>
  | ReadableStream<Uint8Array>;

/** A stream can be sent only once. A function that opens it lets the client try again. */
export type ContentSource = Content | (() => Content | Promise<Content>);

type Piece = Quad | Uint8Array | string;

export interface Body {
  readonly data: string | Uint8Array | Blob | ReadableStream<Uint8Array>;
  readonly mediaType?: string;
  /** What broke the stream, which `fetch` would report as a failure of the network. */
  failure?: Error;
}

export interface UploadSettings {
  readonly mediaType?: string;
  readonly defaultMediaType?: string;
  /** Send quads as triples. */
  readonly isOneGraph?: boolean;
  readonly onProgress?: (bytes: number) => void;
}

const CHUNK_SIZE = 64 * 1024;
/** Browsers stream a request only over HTTP/2, and some not at all. */
const CAN_STREAM = IS_NODE;

const encoder = new TextEncoder();

export class Upload {
  constructor(
    private readonly source: ContentSource,
    private readonly settings: UploadSettings,
  ) {}

  get isRepeatable(): boolean {
    const { source } = this;
    if (typeof source !== 'object' || source instanceof Blob) return true;
    return Symbol.iterator in source && !(Symbol.asyncIterator in source || 'next' in source);
  }

  /** Whether the server can be counted on to be done with it in a moment. */
  get isSmall(): boolean {
    const { source } = this;
    const isWhole = typeof source === 'string' || source instanceof Uint8Array;
    return isWhole ? source.length < 16 * CHUNK_SIZE : Array.isArray(source) && source.length < 10_000;
  }

  async open(): Promise<Body> {
    const content = typeof this.source === 'function' ? await this.source() : this.source;
    const { onProgress, isOneGraph, defaultMediaType } = this.settings;
    const givenType = this.settings.mediaType ?? mediaTypeOf(content);
    // `fetch` would quietly replace half of a surrogate pair.
    if (typeof content === 'string') checkText(content);
    const isWhole = typeof content === 'string' || content instanceof Uint8Array;
    if ((isWhole && !onProgress) || (content instanceof Blob && !CAN_STREAM)) {
      if (content instanceof Blob) onProgress?.(content.size);
      return { data: content, mediaType: givenType ?? defaultMediaType };
    }

    const pieces = piecesOf(content);
    const first = await pieces.next();
    const holdsQuads = !first.done && typeof first.value !== 'string' && !(first.value instanceof Uint8Array);
    const quadType = RDF_FORMATS[isOneGraph ? 'ntriples' : 'nquads'].mediaType;
    const mediaType = holdsQuads ? quadType : (givenType ?? defaultMediaType);
    const chunks = chunksOf(first, pieces, this.settings);
    if (!CAN_STREAM || this.isSmall) {
      const parts: Uint8Array<ArrayBuffer>[] = [];
      for await (const chunk of chunks) parts.push(chunk.slice());
      return { data: new Blob(parts), mediaType };
    }
    const body: Body = {
      mediaType,
      data: new ReadableStream<Uint8Array>({
        async pull(controller): Promise<void> {
          const next = await chunks.next().catch((error: unknown) => {
            throw (body.failure = error as Error);
          });
          if (next.done) controller.close();
          else controller.enqueue(next.value);
        },
        async cancel(): Promise<void> {
          await pieces.return(undefined);
        },
      }),
    };
    return body;
  }
}

function mediaTypeOf(content: Content): string | undefined {
  if (!(content instanceof Blob)) return undefined;
  const format = 'name' in content ? formatOfFileName(String(content.name)) : undefined;
  if (format) return RDF_FORMATS[format].mediaType;
  return content.type !== 'text/plain' && formatOfMediaType(content.type) ? content.type : undefined;
}

/** Not every browser can iterate over a stream. */
export async function* readStream<Chunk>(stream: ReadableStream<Chunk>): AsyncGenerator<Chunk> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

async function* piecesOf(content: Content): AsyncGenerator<Piece, undefined> {
  if (typeof content === 'string') yield encoder.encode(content);
  else if (content instanceof Uint8Array) yield content;
  else if (content instanceof Blob) yield* readStream(content.stream() as ReadableStream<Uint8Array>);
  else if (content instanceof ReadableStream) yield* readStream(content as ReadableStream<Uint8Array>);
  else yield* content;
}

async function* chunksOf(
  first: IteratorResult<Piece>,
  rest: AsyncIterator<Piece>,
  { isOneGraph, onProgress }: UploadSettings,
): AsyncGenerator<Uint8Array> {
  let [text, sent] = ['', 0];
  function* emit(bytes: Uint8Array): Generator<Uint8Array> {
    for (let start = 0; start < bytes.length; start += CHUNK_SIZE) {
      const chunk = bytes.subarray(start, start + CHUNK_SIZE);
      yield chunk;
      onProgress?.((sent += chunk.length));
    }
  }
  for (let next = first; !next.done; next = await rest.next()) {
    const piece = next.value;
    const isBytes = piece instanceof Uint8Array;
    if (!isBytes)
      text += typeof piece === 'string' ? piece : `${checkedLine(isOneGraph ? inGraph(piece) : piece)}\n`;
    // A piece of text may end between the halves of a character.
    if (!isBytes && (text.length < CHUNK_SIZE || /[\ud800-\udbff]/.test(text.slice(-1)))) continue;
    yield* emit(encoder.encode(checkText(text)));
    text = '';
    if (isBytes) yield* emit(piece);
  }
  yield* emit(encoder.encode(checkText(text)));
}
